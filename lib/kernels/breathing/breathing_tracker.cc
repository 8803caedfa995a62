#include "breathing_tracker.h"

#include "kernels/common/rate_reading.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

// The short window follows a change sooner; the long one hears fainter and slower breathing.
constexpr std::size_t short_window = 30 * breath_steps_per_second;
constexpr std::size_t long_window = 60 * breath_steps_per_second;
constexpr std::uint64_t seconds_between_fits = 2;
// Finding nothing takes both windows, and is the usual state over the heart.
constexpr std::uint64_t seconds_between_idle_fits = 6;
constexpr std::size_t longest_gap = 2 * breath_steps_per_second;
constexpr std::uint64_t seconds_to_start = 10;
constexpr double same_rate = 1.3;
constexpr double least_coverage = 0.15;

} // namespace

const char* reason_for(breath_verdict verdict)
{
    switch (verdict) {
    case breath_verdict::breathing:
        return nullptr;
    case breath_verdict::too_short:
        return reasons::too_short;
    case breath_verdict::audio_lost:
        return reasons::signal_lost;
    case breath_verdict::stopped:
        return "breathing stopped or changed";
    case breath_verdict::out_of_range:
        return reasons::out_of_range;
    case breath_verdict::no_rhythm:
        break;
    }
    return "no regular breathing heard";
}

breathing_tracker::breathing_tracker(double min_confidence) : d_rhythm(long_window, min_confidence)
{
    d_steps.reserve(2 * long_window);
    d_minute.reserve(60);
}

void breathing_tracker::push(const breath_step& step)
{
    if (d_steps.size() == 2 * long_window)
        d_steps.erase(d_steps.begin(), d_steps.begin() + long_window);
    d_steps.push_back(step);
}

breath_reading breathing_tracker::end_second()
{
    ++d_seconds;
    const bool idle =
        d_reading.verdict == breath_verdict::no_rhythm && d_steps.size() > short_window;
    if (d_steps.size() >= longest_gap && std::all_of(d_steps.end() - longest_gap,
                                                     d_steps.end(),
                                                     [](const auto& step) { return step.lost; }))
        d_reading = {breath_verdict::audio_lost};
    else if (d_seconds % (idle ? seconds_between_idle_fits : seconds_between_fits) == 0)
        d_reading = measure();

    if (d_reading.verdict == breath_verdict::stopped ||
        d_reading.verdict == breath_verdict::breathing)
        d_had_stopped = d_reading.verdict == breath_verdict::stopped;
    d_seconds_lost += d_reading.verdict == breath_verdict::audio_lost;
    if (d_reading.verdict == breath_verdict::breathing)
        d_minute.push_back(d_reading);
    if (d_seconds % 60 == 0) {
        if (d_minute.size() > seconds_between_idle_fits) // more than one fit
            d_earlier_minutes = with_current_minute();
        d_minute.clear();
    }
    return d_reading;
}

breath_reading breathing_tracker::overall()
{
    const totals all = with_current_minute();
    const auto seconds = static_cast<double>(d_seconds - std::min(d_seconds, seconds_to_start));
    if (all.readings > 0 && all.readings >= least_coverage * seconds)
        return {breath_verdict::breathing, all.bpm / all.readings, all.confidence / all.readings};
    if (2 * d_seconds_lost > d_seconds)
        return {breath_verdict::audio_lost};
    if (d_reading.verdict == breath_verdict::out_of_range)
        return d_reading;
    return {d_seconds < seconds_to_start ? breath_verdict::too_short : breath_verdict::no_rhythm};
}

breath_reading breathing_tracker::measure()
{
    const auto over_last = [&](std::size_t steps) {
        steps = std::min(steps, d_steps.size());
        return d_rhythm.measure(d_steps.data() + d_steps.size() - steps, steps, d_had_stopped);
    };
    const breath_reading recent = over_last(short_window);
    if (recent.verdict != breath_verdict::no_rhythm || d_steps.size() <= short_window)
        return recent;
    return over_last(long_window);
}

// Readings far from their minute's median are slips to a half or a double, and are left out.
breathing_tracker::totals breathing_tracker::with_current_minute()
{
    totals sum = d_earlier_minutes;
    std::sort(d_minute.begin(), d_minute.end(), [](const auto& a, const auto& b) {
        return a.bpm < b.bpm;
    });
    for (const breath_reading& reading : d_minute)
        if (std::abs(std::log(reading.bpm / d_minute[d_minute.size() / 2].bpm)) <
            std::log(same_rate)) {
            sum.bpm += reading.bpm;
            sum.confidence += reading.confidence;
            ++sum.readings;
        }
    return sum;
}

} // namespace gr::cardiosep::kernels
