#include "murmur_summary.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_answered_share = 0.25;
constexpr size_t least_without_a_rate = 5; // a few ticks of a clock can pass for beats
constexpr double surest = 0.9999;
// The stethoscope may have been moved to the murmur's spot for only a while.
constexpr size_t long_run = 18, worth_a_warning = 10;
constexpr double sure_run = 0.8;
constexpr int measure_digits[std::size(murmur_measures)] = {1, 0, 2, 2, 2, 2};

} // namespace

void murmur_summary::pool::add(const finding& found)
{
    const double likelihood = std::clamp(*found.number("likelihood"), 1 - surest, surest);
    const double cycles = std::max(found.number("cycles").value_or(1), 1.0),
                 counts = cycles * cycles;
    most_cycles = std::max(most_cycles, cycles);
    readings++;
    logits += counts * std::log(likelihood / (1 - likelihood));
    weight += counts;
    const size_t timing =
        std::find(timing_names, timing_names + murmur_timings, found.text("timing")) - timing_names;
    if (timing == murmur_timings)
        return;
    voters[timing]++;
    votes[timing] += counts * likelihood;
    for (size_t index = 0; index < std::size(murmur_measures); index++)
        if (const auto value = found.number(murmur_measures[index])) {
            sums[timing][index] += counts * *value;
            weights[timing][index] += counts;
        }
}

double murmur_summary::pool::likelihood() const
{
    return readings > 0 ? 1 / (1 + std::exp(-logits / weight)) : 0;
}

size_t murmur_summary::pool::timing() const
{
    return std::max_element(votes, votes + murmur_timings) - votes;
}

std::optional<double> murmur_summary::pool::measure(size_t index) const
{
    const double counted = weights[timing()][index];
    return counted > 0 ? std::optional(sums[timing()][index] / counted) : std::nullopt;
}

void murmur_summary::add(const finding& found)
{
    if (!found.number("likelihood"))
        return mean_reading::add(found);
    count_as_answered();
    d_all.add(found);
    d_noisy += found.reason && found.reason == std::string_view(reasons::too_noisy);
    if (found.text("murmur") == murmur_heard)
        d_run.add(found);
    else
        d_run = {};
    d_longest_run = std::max(d_longest_run, d_run.readings);
    if (d_run.readings >= long_run && d_run.likelihood() > d_surest_run.likelihood())
        d_surest_run = d_run;
}

murmur_summary::answer murmur_summary::answer_of(const pool& pooled) const
{
    // With no reading that heard it, there would be nothing to describe it by.
    const bool is_unvouched = pooled.word() == murmur_heard && pooled.voters[pooled.timing()] == 0;
    const char* const word = is_unvouched ? nullptr : pooled.word();
    if (pooled.likelihood() < heard_through_noise && 2 * d_noisy > d_all.readings)
        return {{}, "", reasons::too_noisy};
    return {{}, word ? word : "", word ? "" : reasons::undecided};
}

const char* murmur_summary::warning_for(bool is_heard, bool is_partial) const
{
    if (is_heard && is_partial)
        return "The murmur was heard in only part of the recording, and its figures are of that "
               "part.";
    if (!is_heard && d_longest_run >= worth_a_warning)
        return "For a while the readings heard a murmur, too briefly or too faintly to count.";
    if (is_heard && std::min(d_all.voters[systolic], d_all.voters[diastolic]) >= worth_a_warning)
        return "The murmur was at times in systole, and at times in diastole.";
    return nullptr;
}

void murmur_summary::report(summary& whole) const
{
    const bool is_judged =
        d_all.readings >= (whole.number("heart_rate_bpm") ? 1 : least_without_a_rate) &&
        !is_mostly_withheld(least_answered_share);
    const bool is_partial = d_all.word() != murmur_heard && d_surest_run.likelihood() >= sure_run;
    const pool& pooled = is_partial ? d_surest_run : d_all;
    const answer given = is_judged ? answer_of(pooled) : answer{{}, "", commonest_reason()};
    const bool is_heard = given.word == murmur_heard;
    write(given, whole);
    whole.add_number(
        "murmur_likelihood", is_judged ? std::optional(pooled.likelihood()) : std::nullopt, 4);
    whole.add_text("murmur_timing", is_heard ? timing_names[pooled.timing()] : "");
    for (size_t index = 0; index < std::size(murmur_measures); index++)
        whole.add_number(std::string("murmur_") + murmur_measures[index],
                         is_heard ? pooled.measure(index) : std::nullopt,
                         measure_digits[index]);
    if (const char* const warning = is_judged ? warning_for(is_heard, is_partial) : nullptr)
        whole.warnings.push_back(warning + std::string(" murmur.csv has each second."));
}

} // namespace gr::cardiosep::kernels
