#include "heart_rate.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double shortest_s = 1.95;
constexpr double recent_s = 3;       // longer than a beat at the slowest rate
constexpr double range_slack = 1.04; // a heart at the limit wanders a little past it
constexpr double mostly_present = 0.7, surely_present = 0.93, nearly_double = 1.7;
// A silence is the time between two plain sounds, with not even a faint one in it.
constexpr double longest_silence_s = 1.9, plain_sound = 0.8, faint_sound = 0.3;
constexpr size_t lead_in = 16; // frames, so that an S1 at the window's start is seen whole

} // namespace

heart_rate::heart_rate(const heart_rate_options& options)
    : d_recent(std::ceil(recent_s * options.frame_rate()))
{
    set_options(options);
}

void heart_rate::set_options(const heart_rate_options& options)
{
    d_options = options;
    d_window = std::ceil(options.window_s * options.frame_rate());
    d_envelope.reset();
}

void heart_rate::push(const frame& latest)
{
    const auto slide = [](auto& window, size_t length, auto value) {
        window.keep_last(length - 1);
        window.push(value);
    };
    slide(d_energy, d_window, latest.lost || !std::isfinite(latest.energy) ? 0 : latest.energy);
    slide(d_lost, d_window, latest.lost);
    slide(d_clipped, d_window, latest.clipped);
    if (latest.states)
        slide(d_states, lead_in + d_window, *latest.states);
}

void heart_rate::forget_frames()
{
    d_energy.clear();
    d_states.clear();
    d_lost.clear();
    d_clipped.clear();
}

double heart_rate::share_of(const fifo<char>& flags, size_t frames) const
{
    frames = std::min(frames, flags.size());
    const char* const end = flags.data() + flags.size();
    return double(std::count(end - frames, end, true)) / frames;
}

rate_reading heart_rate::read(bool live)
{
    if (d_energy.size() < shortest_s * d_options.frame_rate())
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
        d_envelope.emplace(d_options.frame_rate(),
                           d_window,
                           rate_range{d_options.min_bpm, d_options.max_bpm},
                           d_options.threshold);
    d_energy.keep_last(d_window);
    rate_reading reading = (*d_envelope)(d_energy.data(), d_energy.size());
    if (!reading.reason && reading.confidence < d_options.min_periodicity)
        reading.reason = reasons::too_noisy;
    return reading;
}

rate_reading heart_rate::from_states(bool live)
{
    beat_tracker& tracker = beat_tracker::of_this_thread();
    tracker.track(d_states.data(), d_states.size(), d_states.size() - d_energy.size());
    if (live && !tracker.has_heard_a_heart(d_recent))
        return {0, 0, reasons::no_heartbeat};
    rate_reading reading = with_second_opinion(tracker);
    if (reading.reason)
        return reading;
    if (reading.confidence >= d_options.min_confidence && has_long_silence(reading.bpm))
        return {0, 0, reasons::beats_missed};
    if (reading.confidence < d_options.min_confidence)
        reading.reason = tracker.recent_presence(d_window) < mostly_present ? reasons::no_heartbeat
                                                                            : reasons::too_noisy;
    else if (reading.bpm * range_slack < d_options.min_bpm ||
             reading.bpm > d_options.max_bpm * range_slack)
        reading = {0, 0, reasons::out_of_range};
    return reading;
}

// The heart may have paused, or the stethoscope been lifted: the rate differs with which it was.
bool heart_rate::has_long_silence(double bpm) const
{
    const cardiac_states* const states = d_states.data() + d_states.size() - d_lost.size();
    const double too_long = std::max(longest_silence_s, 60 / bpm) * guide_frame_rate;
    size_t silence = 0, longest = 0;
    bool has_begun = false;
    for (size_t t = 0; t < d_lost.size(); t++) {
        const float sound = std::max(states[t].s1, states[t].s2);
        silence = sound > faint_sound ? 0 : silence + (has_begun && !d_lost[t]);
        longest = std::max(longest, silence);
        if (sound > plain_sound && longest > too_long)
            return true;
        has_begun |= sound > plain_sound;
    }
    return false;
}

rate_reading heart_rate::with_second_opinion(const beat_tracker& tracker)
{
    rate_reading reading = tracker.rate();
    const bool is_sure = reading.confidence >= d_options.min_confidence;
    // A clock repeats as well as a heart does, so the guide must have heard a heart.
    const bool is_a_heart =
        tracker.has_sounds() || tracker.recent_presence(d_window) > surely_present;
    if (reading.reason || !(is_sure || is_a_heart))
        return reading;
    d_witness.listen(d_energy.data(), d_energy.size());
    // A lone pause lengthens the mean interval, and leaves the period of the loudness as it was.
    const bool is_regular = tracker.steady_interval() > 0 && tracker.has_plain_sounds();
    const double period =
        is_regular ? tracker.steady_interval() : 60 * guide_frame_rate / reading.bpm;
    // The loudness of an uneven pulse has no period, or that of its pattern of early beats.
    const char* objection =
        tracker.is_uneven() ? nullptr : d_witness.objection(period, tracker.systole());
    if (!objection && d_witness.has_shorter_period(period))
        objection = reasons::beats_missed;
    const rate_reading verdict = objection ? rate_reading{0, 0, objection} : reading;
    // Where the sounds are plain, the doubt is of early beats, which the loudness would pass over.
    if (!is_a_heart || tracker.has_plain_sounds() || (is_sure && !objection))
        return verdict;
    rate_reading second = objection ? rate_reading{} : d_witness.reading_near(period);
    // A loud murmur can hide which sound is which, while the beat itself is plain to hear.
    if (second.confidence == 0)
        second = d_witness.own_reading();
    const bool may_count_s2 = second.bpm > nearly_double * reading.bpm;
    return second.confidence > verdict.confidence && !may_count_s2 ? second : verdict;
}

} // namespace gr::cardiosep::kernels
