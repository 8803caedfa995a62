#pragma once

#include "cycle_window.h"
#include "kernels/common/second_clock.h"
#include "kernels/common/spans.h"
#include "kernels/heart/state_screen.h"

namespace gr::cardiosep::kernels {

struct cycle_reading {
    double time_s;
    bool is_final;
    const char* reason; //!< why there is no typical cycle, or null
    typical_cycle typical;
};

//! Pairs 8 kHz audio with the guide's states, and folds its cycles at each second and at the end.
class cycle_stream
{
public:
    void push_audio(const float* samples, size_t count);
    void push_states(const cardiac_states* states, size_t count) { d_states.push(states, count); }
    void end_audio();
    void end_states() { d_states_ended = true; }

    //! Gives the next reading, if one is due.
    bool next(cycle_reading& reading);
    //! Those of the latest reading, in frames from the stream's start.
    std::vector<cycle_marks> latest_cycles() const;

    bool beats_take_turns(const typical_cycle& latest) const
    {
        return d_window.beats_take_turns(latest);
    }

    // In the guide's frames.
    size_t waiting_audio() const { return d_powers.size() / 2; }
    size_t waiting_states() const { return d_states.size(); }

    span_list lost, breaks, traces; //!< in the guide's frames

private:
    void take_frame();
    void fill(double time_s, bool is_final, cycle_reading& reading);

    band_powers d_bands;
    fifo<band_values> d_powers;
    fifo<cardiac_states> d_states;
    state_screen d_screen;
    cycle_window d_window;
    second_clock d_clock{guide_sample_rate, guide_hop};
    uint64_t d_length = 0, d_frames = 0;
    bool d_is_in_break = false, d_is_a_trace = false, d_was_lost = false;
    bool d_audio_ended = false, d_states_ended = false, d_has_finished = false;
};

} // namespace gr::cardiosep::kernels
