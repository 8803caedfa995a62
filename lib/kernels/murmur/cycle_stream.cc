#include "cycle_stream.h"

#include <utility>

namespace gr::cardiosep::kernels {

void cycle_stream::push_audio(const float* samples, size_t count)
{
    d_bands.push(samples, count, d_powers);
    d_length += count;
}

void cycle_stream::end_audio()
{
    d_bands.finish(d_powers);
    if (d_length > 0)
        d_powers.extend(2); // the guide's last frame reaches further
    d_clock.set_length(d_length);
    d_audio_ended = true;
}

bool cycle_stream::next(cycle_reading& reading)
{
    while (d_powers.size() >= 2 && !d_states.empty()) {
        take_frame();
        if (const uint64_t second = d_clock.due(d_frames)) {
            fill(second, false, reading);
            return true;
        }
    }
    if (d_audio_ended && d_powers.size() < 2)
        d_states.clear();
    if (d_states_ended && d_states.empty())
        d_powers.clear();
    if (!d_audio_ended || !d_states_ended || std::exchange(d_has_finished, true))
        return false;
    fill(d_clock.elapsed_s(d_frames), true, reading);
    return true;
}

void cycle_stream::take_frame()
{
    const bool is_lost = lost.covers(d_frames);
    const cardiac_states states = d_screen(d_states[0], is_lost);
    // The click at the end of a gap reaches into the next frame.
    const bool is_spoilt = std::exchange(d_was_lost, is_lost) || is_lost;
    d_is_a_trace = traces.covers(d_frames);
    if ((d_is_in_break = breaks.covers(d_frames)))
        d_window.clear();
    else
        d_window.push(states, d_powers.data(), is_spoilt);
    d_frames++;
    d_states.pop(1);
    d_powers.pop(2);
}

void cycle_stream::fill(double time_s, bool is_final, cycle_reading& reading)
{
    reading.time_s = time_s;
    reading.is_final = is_final;
    reading.reason =
        d_is_in_break ? reasons::signal_lost : d_window.read(!is_final, reading.typical);
    if (d_is_a_trace && reading.reason != reasons::signal_lost)
        reading.reason = reasons::not_a_sound;
}

std::vector<cycle_marks> cycle_stream::latest_cycles() const
{
    const double start = 2 * d_frames - d_window.frames();
    std::vector<cycle_marks> cycles;
    for (const cycle_marks& marks : d_window.cycles())
        cycles.push_back({start + marks.s1, start + marks.s2, start + marks.next_s1});
    return cycles;
}

} // namespace gr::cardiosep::kernels
