#include "beat_stream.h"

namespace gr::cardiosep::kernels {

namespace {

// In frames of 16 ms.
constexpr size_t window = 625, step = 62, lag = 125;
constexpr size_t first_decision = 5 * step; // the first beats have no past to go by
constexpr double overlap = 6;               // two windows may place one sound this far apart
constexpr double same_sound = 11, other_sound = 2;

} // namespace

void beat_stream::push(const cardiac_states& states, fifo<heart_sound>& sounds)
{
    d_window.keep_last(window - 1);
    d_window.push(states);
    if (++d_frames % step == 0 && d_frames >= first_decision)
        commit(d_frames - lag, sounds);
}

void beat_stream::finish(fifo<heart_sound>& sounds)
{
    commit(d_frames, sounds);
}

double beat_stream::settled() const
{
    return std::max(d_committed - overlap, 0.0);
}

void beat_stream::commit(double end, fifo<heart_sound>& sounds)
{
    d_tracker.track(d_window.data(), d_window.size());
    for (heart_sound sound : d_tracker.sounds()) {
        sound.frame += d_frames - d_window.size();
        if (sound.frame >= settled() && sound.frame < end && sound.confidence >= d_min_confidence &&
            sound.frame > d_latest[sound.is_s2] + same_sound &&
            sound.frame > d_latest[!sound.is_s2] + other_sound) {
            d_latest[sound.is_s2] = sound.frame;
            sounds.push(sound);
        }
    }
    d_committed = end;
}

} // namespace gr::cardiosep::kernels
