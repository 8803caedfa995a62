#include "rhythm_tally.h"

#include "kernels/summary/recent_intervals.h"

#include <cardiosep/reasons.h>

#include <utility>

namespace gr::cardiosep::kernels {

namespace {

constexpr double sure_beat = 0.7;
constexpr double hides_a_sound_s = 0.09;
constexpr double uneven_step = 0.15;  // of the interval before
constexpr double uneven_share = 0.17; // of the steps
constexpr double least_steps = 6, least_judged_share = 0.3, plenty_of_steps = 100;
// Under this correlation the S1s jitter, and it takes more uneven steps to be believed.
constexpr double well_timed = 0.55, uneven_share_if_coarse = 0.3;
// Where each S2 is taken for an S1, the pulse seems fast, and its intervals take turns.
constexpr double may_be_double_bpm = 130, mostly = 0.6;

bool is_a_step(double interval, double before)
{
    return std::abs(interval / before - 1) > uneven_step;
}

} // namespace

interval_step interval_stepper::next(const finding& s1)
{
    const double sure_s = s1.confidence >= sure_beat ? s1.time_s : NAN;
    double interval = sure_s - std::exchange(d_last_s, sure_s);
    if (!(interval > 0 && interval <= longest_cycle_s) || s1.number("gap_s") >= hides_a_sound_s)
        interval = NAN;
    const double before = std::exchange(d_intervals[0], interval);
    const double before_that = std::exchange(d_intervals[1], before);
    return {s1.time_s,
            interval,
            s1.number("correlation").value_or(1),
            !std::isnan(interval + before),
            is_a_step(interval, before),
            !std::isnan(before_that) && !is_a_step(interval, before_that)};
}

void rhythm_tally::add(const interval_step& step)
{
    d_all++;
    if (!step.is_judged)
        return;
    d_judged++;
    d_uneven += step.is_uneven;
    d_alternating += step.is_like_last_but_one;
    d_seconds += step.interval_s;
    d_correlations += step.correlation;
}

rhythm_verdict rhythm_tally::verdict() const
{
    const double steps = std::max(d_all - 2, d_judged); // the first two beats make none
    if (d_judged < std::clamp(least_judged_share * steps, least_steps, plenty_of_steps))
        return {nullptr, reasons::too_few_beats};
    const double share = d_uneven / d_judged, confidence = d_judged / steps;
    if (share < uneven_share)
        return {steady, nullptr, share, confidence};
    if (d_correlations < well_timed * d_judged && share < uneven_share_if_coarse)
        return {nullptr, reasons::too_coarse};
    if (mean_bpm() > may_be_double_bpm && d_alternating > mostly * d_judged)
        return {nullptr, reasons::half_or_whole};
    return {uneven, nullptr, share, confidence};
}

} // namespace gr::cardiosep::kernels
