#include "mean_reading.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_answered_share = 0.15, mostly_answered = 0.7;
constexpr double some_missed = 0.1, most_missed = 1.0 / 3;

} // namespace

void mean_reading::add(const finding& found)
{
    d_latest.number = found.number(d_row.keys[0]);
    d_latest.word = found.text(d_row.keys[0]);
    d_latest.reason = found.reason ? found.reason : "";
    d_latest_s = found.time_s;
    d_has_ended = found.is_final;
    if (d_latest.number) {
        // Early values rest on little, and the last must stand for all that only it covers.
        double weight = std::min(found.time_s / d_row.window_s, 1.0);
        if (found.is_final)
            weight *= d_row.window_s / 2;
        d_sum += weight * *d_latest.number;
        d_weight += weight;
        d_answered++;
    } else if (found.reason && d_latest.reason != reasons::too_short) {
        auto counted = std::find_if(d_withheld.begin(), d_withheld.end(), [&](const auto& each) {
            return each.first == d_latest.reason;
        });
        if (counted == d_withheld.end())
            counted = d_withheld.insert(counted, {d_latest.reason, 0});
        counted->second++;
    }
}

double mean_reading::count_of(std::string_view reason) const
{
    for (const auto& [text, count] : d_withheld)
        if (text == reason)
            return count;
    return 0;
}

double mean_reading::judged() const
{
    double all = d_answered;
    for (const auto& [text, count] : d_withheld)
        all += count;
    return std::max(all, 1.0);
}

mean_reading::answer mean_reading::mean() const
{
    if (latest_covers_all() || !d_latest.word.empty())
        return d_latest;
    if (!is_mostly_withheld(least_answered_share) && d_weight > 0)
        return {d_sum / d_weight, "", ""};
    return {{}, "", commonest_reason()};
}

// A few stray values in a long stretch of noise are nothing; two full windows of them are real.
bool mean_reading::is_mostly_withheld(double least_share) const
{
    return d_answered < 2 * d_row.window_s && answered_share() < least_share;
}

std::string mean_reading::commonest_reason() const
{
    // Zeros at the start explain nothing of the sound that followed them.
    const auto rank = [](const auto& each) {
        return std::pair(each.first != reasons::only_zeros, each.second);
    };
    const auto commonest =
        std::max_element(d_withheld.begin(), d_withheld.end(), [&](const auto& a, const auto& b) {
            return rank(a) < rank(b);
        });
    return commonest == d_withheld.end() ? reasons::too_short : commonest->first;
}

void mean_reading::write(const answer& given, summary& whole) const
{
    if (given.word.empty())
        whole.add_number(d_row.figure, given.number, std::max(d_row.digits, 2));
    else
        whole.add_text(d_row.figure, given.word);
    whole.add_text(d_row.kind + "_reason", given.reason);
}

void mean_reading::report(summary& whole) const
{
    write(d_has_ended ? d_latest : mean(), whole);
}

void mean_heart_rate::report(summary& whole) const
{
    const double missed = share_withheld_for(reasons::beats_missed);
    answer given = mean();
    if (missed > most_missed && !latest_covers_all()) // the rest are those between the pauses
        given = {{}, "", reasons::beats_missed};
    write(given, whole);
    if (!given.number)
        return;
    if (answered_share() < mostly_answered && whole.duration_s > d_row.window_s + 0.5)
        whole.warnings.push_back("The heart rate was reliable only " +
                                 std::to_string(std::lrint(100 * answered_share())) +
                                 "% of the time.");
    if (missed >= some_missed)
        whole.warnings.push_back("The heart rate leaves out pauses in which no beat was heard.");
}

} // namespace gr::cardiosep::kernels
