#include "beat_stream.h"

namespace gr::cardiosep::kernels {

namespace {

// In frames of 16 ms.
constexpr size_t window = 625, step = 62, lag = 125;
constexpr size_t first_decision = 5 * step; // the first beats have no past to go by
constexpr double overlap = 6;               // two windows may place one sound this far apart
constexpr double same_sound = 11, other_sound = 2;

} // namespace

void beat_stream::push(const cardiac_states* states, size_t count, fifo<finding>& sounds)
{
    for (size_t t = 0; t < count; t++) {
        d_window.keep_last(window - 1);
        d_window.push(d_screen(states[t], lost.covers(d_frames)));
        if (++d_frames % step == 0 && d_frames >= first_decision)
            commit(d_frames - lag, sounds);
    }
}

void beat_stream::finish(fifo<finding>& sounds)
{
    commit(d_frames, sounds);
}

double beat_stream::settled() const
{
    return std::max(d_committed - overlap, 0.0);
}

void beat_stream::commit(double end, fifo<finding>& sounds)
{
    beat_tracker& tracker = beat_tracker::of_this_thread();
    tracker.track(d_window.data(), d_window.size());
    const double origin = d_frames - d_window.size();
    const auto seconds = [&](double frame) { return (origin + frame) / guide_frame_rate; };
    for (const heart_sound& sound : tracker.sounds()) {
        const double frame = origin + sound.frame;
        if (frame < settled() || frame >= end || sound.confidence < d_min_confidence ||
            frame <= d_latest[sound.is_s2] + same_sound ||
            frame <= d_latest[!sound.is_s2] + other_sound)
            continue;
        d_latest[sound.is_s2] = frame;
        // The sound before may have been placed by another window, and must not be overlapped.
        const double start_s =
            std::min(std::max(seconds(sound.start), d_last_end_s), seconds(sound.frame));
        d_last_end_s = seconds(sound.end);
        const auto kind = sound.is_s2 ? finding::s2 : finding::s1;
        sounds.push(
            {kind, seconds(sound.frame), {0, sound.confidence}, false, start_s, d_last_end_s});
    }
    d_committed = end;
}

} // namespace gr::cardiosep::kernels
