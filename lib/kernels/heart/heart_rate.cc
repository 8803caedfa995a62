#include "heart_rate.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double shortest_s = 1.95;
constexpr double recent_s = 3;       // longer than a beat at the slowest rate
constexpr double range_slack = 1.04; // a heart at the limit wanders a little past it

} // namespace

heart_rate::heart_rate(const heart_rate_options& options)
    : d_recent(std::ceil(recent_s * options.frame_rate))
{
    set_options(options);
}

void heart_rate::set_options(const heart_rate_options& options)
{
    d_options = options;
    d_window = std::ceil(options.window_s * options.frame_rate);
    d_envelope.reset();
}

void heart_rate::push(const frame& latest)
{
    const auto slide = [this](auto& window, auto value) {
        window.keep_last(d_window - 1);
        window.push(value);
    };
    slide(d_energy, latest.lost || !std::isfinite(latest.energy) ? 0 : latest.energy);
    slide(d_lost, latest.lost);
    slide(d_clipped, latest.clipped);
    if (latest.states)
        slide(d_states, *latest.states);
}

double heart_rate::share_of(const fifo<char>& flags, size_t frames) const
{
    frames = std::min(frames, flags.size());
    const char* const end = flags.data() + flags.size();
    return double(std::count(end - frames, end, true)) / frames;
}

rate_reading heart_rate::read(bool live)
{
    if (d_energy.size() < shortest_s * d_options.frame_rate)
        return {0, 0, reasons::too_short};
    if (share_of(d_lost, live ? d_recent : d_window) > 0.6)
        return {0, 0, reasons::signal_lost};
    rate_reading reading = d_states.empty() ? from_envelope() : from_states(live);
    if (reading.reason && share_of(d_lost, d_window) > 0.3)
        reading.reason = reasons::signal_lost;
    else if (reading.reason && share_of(d_clipped, d_window) > 0.1)
        reading.reason = reasons::clipped;
    return reading;
}

rate_reading heart_rate::from_envelope()
{
    if (!d_envelope)
        d_envelope.emplace(d_options.frame_rate, d_window, d_options.range, d_options.threshold);
    d_energy.keep_last(d_window);
    rate_reading reading = (*d_envelope)(d_energy.data(), d_energy.size());
    if (!reading.reason && reading.confidence < d_options.min_periodicity)
        reading.reason = reasons::too_noisy;
    return reading;
}

rate_reading heart_rate::from_states(bool live)
{
    beat_tracker& tracker = beat_tracker::of_this_thread();
    tracker.track(d_states.data(), d_states.size());
    if (live && tracker.recent_presence(d_recent) < 0.3)
        return {0, 0, reasons::no_heartbeat};
    rate_reading reading = tracker.rate();
    if (reading.reason)
        return reading;
    const double period = 60 * guide_frame_rate / reading.bpm;
    const bool has_sounds = tracker.has_sounds();
    if (has_sounds || reading.confidence >= d_options.min_confidence)
        reading = d_witness.judge(
            {reading, period, tracker.systole(), has_sounds}, d_energy.data(), d_energy.size());
    if (reading.reason)
        return reading;
    if (reading.confidence < d_options.min_confidence)
        reading.reason =
            tracker.recent_presence(d_window) < 0.5 ? reasons::no_heartbeat : reasons::too_noisy;
    else if (reading.bpm * range_slack < d_options.range.min_bpm ||
             reading.bpm > d_options.range.max_bpm * range_slack)
        reading = {0, 0, reasons::out_of_range};
    return reading;
}

} // namespace gr::cardiosep::kernels
