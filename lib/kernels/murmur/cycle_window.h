#pragma once

#include "kernels/heart/beat_tracker.h"
#include "typical_cycle.h"

namespace gr::cardiosep::kernels {

//! Keeps the latest band powers and cardiac states, and makes their typical cycle.
class cycle_window
{
public:
    static constexpr double length_s = 12;

    //! One of the guide's frames, and the two of band_powers that start with it.
    void push(const cardiac_states& states, const band_values* powers, bool is_lost);
    void clear();

    //! Returns why there is no typical cycle, or null. A live one needs a heart just now.
    const char* read(bool live, typical_cycle& typical);
    //! Those that the latest one is made of, from the window's start.
    const std::vector<cycle_marks>& cycles() const { return d_cycles; }
    //! Whether those are evenly spaced, and yet alike only two by two. So it is with a breath to
    //! each two beats, whose sound then comes at the same place in every beat.
    bool beats_take_turns(const typical_cycle& typical) const;
    size_t frames() const { return d_frames.size(); }

private:
    const char* find_cycles(bool live);
    void take_cycles(const std::vector<heart_sound>& sounds);
    void join_halves();
    double lost_share(size_t frames) const;

    fifo<cardiac_states> d_states;
    fifo<band_frame> d_frames;
    std::vector<cycle_marks> d_cycles, d_in_order; // by length, and by time
};

} // namespace gr::cardiosep::kernels
