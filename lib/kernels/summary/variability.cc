#include "variability.h"

#include <cardiosep/reasons.h>

#include <utility>

namespace gr::cardiosep::kernels {

namespace {

// How well an S1 correlates with the typical one: enough to be timed by it, and beyond doubt.
constexpr double alike = 0.55, very_alike = 0.7;
constexpr double least_pairs = 8, plenty_of_pairs = 100;
constexpr double least_share = 0.4;              // of all pairs, unless there are plenty
constexpr double leap = 0.25, most_leaps = 0.15; // of the interval before; of the intervals
constexpr double agreeing_share = 0.25, agreeing_ms = 8;
// Beats that were timed with no audio jitter by several ms, which would swamp a smaller figure.
constexpr double least_unaligned_sdnn_ms = 20, least_unaligned_rmssd_ms = 40;

} // namespace

void variability::interval_sums::add(double start_s, double end_s)
{
    const double interval = end_s - start_s;
    count++;
    sum += interval;
    squares += interval * interval;
    if (last_end_s == start_s) {
        pairs++;
        step_squares += (interval - last_interval) * (interval - last_interval);
    }
    last_end_s = end_s;
    last_interval = interval;
}

double variability::interval_sums::sdnn_ms() const
{
    return count > 1 ? 1000 * std::sqrt(std::max(squares - sum * sum / count, 0.0) / (count - 1))
                     : 0;
}

double variability::interval_sums::rmssd_ms() const
{
    return pairs > 0 ? 1000 * std::sqrt(step_squares / pairs) : 0;
}

void variability::add(const s1& beat)
{
    const s1 before = std::exchange(d_last, beat);
    const double interval = beat.time_s - before.time_s;
    d_beats++;
    if (std::min(before.confidence, beat.confidence) < reliable_sound ||
        !(interval > 0 && interval <= longest_cycle_s))
        return;
    const bool is_normal = d_recent.is_normal(interval);
    const bool leaps = !d_recent.empty() && std::abs(interval / d_recent.latest() - 1) > leap;
    d_recent.push(interval);
    d_intervals++;
    if (!is_normal || leaps)
        d_leaps++;
    if (!is_normal)
        return;
    const double correlation =
        std::min(before.correlation.value_or(1), beat.correlation.value_or(1));
    d_clear.add(before.time_s, beat.time_s);
    if (correlation >= alike)
        d_timed.add(before.time_s, beat.time_s);
    if (correlation >= very_alike)
        d_sure.add(before.time_s, beat.time_s);
}

const char* variability::doubt(double figure_ms, double least_unaligned_ms) const
{
    if (d_leaps > std::max(most_leaps * d_intervals, 3.0))
        return reasons::too_uneven;
    const double needed = std::clamp(least_share * (d_beats - 2), least_pairs, plenty_of_pairs);
    if (d_clear.pairs < needed)
        return reasons::too_few_beats;
    if (d_timed.pairs < needed || (!d_last.correlation && figure_ms < least_unaligned_ms))
        return reasons::too_coarse;
    return nullptr;
}

void variability::report(summary& whole) const
{
    const auto write = [&](const std::string& name, double figure_ms, const char* reason) {
        whole.add_number(name + "_ms", reason ? std::nullopt : std::optional(figure_ms), 1);
        whole.add_text(name + "_reason", reason ? reason : "");
    };
    const double sdnn = d_timed.sdnn_ms(), rmssd = d_timed.rmssd_ms();
    write("sdnn", sdnn, doubt(sdnn, least_unaligned_sdnn_ms));

    // One mistimed beat can make a small RMSSD, which then changes when only the surest count.
    const char* reason = doubt(rmssd, least_unaligned_rmssd_ms);
    const double slack = std::max(agreeing_share * rmssd, agreeing_ms);
    if (!reason && (d_sure.pairs == 0 || std::abs(rmssd - d_sure.rmssd_ms()) > slack))
        reason = reasons::too_coarse;
    write("rmssd", rmssd, reason);
}

} // namespace gr::cardiosep::kernels
