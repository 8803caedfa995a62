#include "murmur_summary.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_answered_share = 0.25;
constexpr size_t least_without_a_rate = 5; // a few ticks of a clock can pass for beats
constexpr double surest = 0.9999;
// The stethoscope may have been moved to the murmur's spot for only a while.
constexpr size_t long_run = 18;
constexpr double sure_run = 0.9;
constexpr int measure_digits[std::size(murmur_measures)] = {1, 0, 2, 2, 2, 2};

} // namespace

void murmur_summary::pool::add(const finding& found)
{
    const double likelihood = std::clamp(*found.number("likelihood"), 1 - surest, surest);
    const double counts = std::pow(std::max(found.number("cycles").value_or(1), 1.0), 2);
    readings++;
    logits += counts * std::log(likelihood / (1 - likelihood));
    weight += counts;
    const size_t timing =
        std::find(timing_names, timing_names + murmur_timings, found.text("timing")) - timing_names;
    if (timing == murmur_timings)
        return;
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
    if (d_run.readings >= long_run && d_run.likelihood() > d_surest_run.likelihood())
        d_surest_run = d_run;
}

murmur_summary::answer murmur_summary::answer_for(double likelihood) const
{
    const char* const word = murmur_word(likelihood);
    if (word != murmur_heard && 2 * d_noisy > d_all.readings)
        return {{}, "", reasons::too_noisy};
    return {{}, word ? word : "", word ? "" : reasons::undecided};
}

void murmur_summary::report(summary& whole) const
{
    const bool is_judged =
        d_all.readings >= (whole.number("heart_rate_bpm") ? 1 : least_without_a_rate) &&
        !is_mostly_withheld(least_answered_share);
    const bool is_partial =
        murmur_word(d_all.likelihood()) != murmur_heard && d_surest_run.likelihood() >= sure_run;
    const pool& pooled = is_partial ? d_surest_run : d_all;
    const answer given =
        is_judged ? answer_for(pooled.likelihood()) : answer{{}, "", commonest_reason()};
    const bool is_heard = given.word == murmur_heard;
    write(given, whole);
    whole.add_number(
        "murmur_likelihood", is_judged ? std::optional(pooled.likelihood()) : std::nullopt, 4);
    whole.add_text("murmur_timing", is_heard ? timing_names[pooled.timing()] : "");
    for (size_t index = 0; index < std::size(murmur_measures); index++)
        whole.add_number(std::string("murmur_") + murmur_measures[index],
                         is_heard ? pooled.measure(index) : std::nullopt,
                         measure_digits[index]);
    if (is_heard && is_partial)
        whole.warnings.push_back("The murmur was heard in only part of the recording, and its "
                                 "figures are of that part. murmur.csv says when.");
}

} // namespace gr::cardiosep::kernels
