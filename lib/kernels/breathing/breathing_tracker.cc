#include "breathing_tracker.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr uint64_t shortest_s = 6, usual_start_s = 10, stopped_for_s = 15;
constexpr uint64_t longest_gap = 2 * breath_steps_per_second;
constexpr float most_loss = 0.33f, loss_memory = 150; // steps
constexpr double slowest_bpm = 5.5, fastest_bpm = 85;

} // namespace

breathing_tracker::breathing_tracker(const breath_model* model, double min_confidence)
    : d_min_confidence(min_confidence)
{
    if (model)
        d_estimator.emplace<breath_period>(*model);
}

void breathing_tracker::push(const breath_step& step)
{
    d_lost_run = step.lost ? d_lost_run + 1 : 0;
    d_recent_loss += (step.lost - d_recent_loss) / loss_memory;
    d_alternation.push(step);
    d_guard.push(step);
    std::visit([&](auto& estimator) { estimator.push(step); }, d_estimator);
}

rate_reading breathing_tracker::measure()
{
    if (d_lost_run >= longest_gap || d_recent_loss > most_loss)
        return {0, 0, reasons::signal_lost};
    if (d_seconds < shortest_s)
        return {0, 0, reasons::too_short};
    rate_reading found = std::visit([](auto& estimator) { return estimator.read(); }, d_estimator);
    if (std::holds_alternative<breath_period>(d_estimator)) {
        // The default least confidence then asks for better than even odds.
        found.confidence *= found.confidence;
        if (d_alternation.is_double(found.bpm))
            found.bpm /= 2;
    }
    if (found.reason || found.confidence < d_min_confidence) {
        const bool had_one = d_last_rate_s > 0 && d_seconds <= d_last_rate_s + stopped_for_s;
        return {0,
                0,
                had_one                     ? reasons::breathing_stopped
                : d_seconds < usual_start_s ? reasons::too_short
                                            : reasons::no_breathing};
    }
    if (found.bpm < slowest_bpm || found.bpm > fastest_bpm)
        return {0, 0, reasons::out_of_range};
    if (d_guard.is_the_pulse(found.bpm))
        return {0, 0, reasons::only_the_pulse};
    d_last_rate_s = d_seconds;
    return found;
}

rate_reading breathing_tracker::end_second()
{
    ++d_seconds;
    d_latest = measure();
    d_seconds_lost += d_latest.reason == reasons::signal_lost;
    d_seconds_of_pulse += d_latest.reason == reasons::only_the_pulse;
    d_seconds_with_rate += !d_latest.reason;
    d_mean.add(d_seconds, d_latest);
    return d_latest;
}

rate_reading breathing_tracker::overall()
{
    if (d_seconds_of_pulse > d_seconds_with_rate) // the few that passed are the pulse too
        return {0, 0, reasons::only_the_pulse};
    if (const rate_reading mean = d_mean.result(); mean.bpm > 0)
        return mean;
    if (2 * d_seconds_lost > d_seconds)
        return {0, 0, reasons::signal_lost};
    if (d_latest.reason == reasons::out_of_range)
        return d_latest;
    return {0, 0, d_seconds < usual_start_s ? reasons::too_short : reasons::no_breathing};
}

} // namespace gr::cardiosep::kernels
