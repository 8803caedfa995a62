#pragma once

#include "heart_rate.h"
#include "kernels/common/rate_reading.h"
#include "kernels/common/second_clock.h"
#include "kernels/common/spans.h"
#include "kernels/spectra/stft.h"
#include "state_screen.h"

namespace gr::cardiosep::kernels {

//! Pairs heart frames with their states, and reads the rate at each second and at the end.
class rate_stream
{
public:
    rate_stream(const heart_rate_options& options, bool guided);

    void set_options(const heart_rate_options& options) { d_rate.set_options(options); }
    //! The samples behind all the frames, once that is known.
    void set_length(uint64_t samples) { d_clock.set_length(samples); }

    void push_frames(const bin* frames, size_t count);
    void push_states(const cardiac_states* states, size_t count) { d_states.push(states, count); }
    //! Appends the readings that are due.
    void read(std::vector<finding>& readings);
    void finish(std::vector<finding>& readings);

    size_t waiting_frames() const { return d_energies.size(); }
    size_t waiting_states() const { return d_states.size(); }

    span_list lost, clipped, breaks, traces; //!< in frames

private:
    rate_reading reading(bool live);

    frame_grid d_grid;
    second_clock d_clock;
    bool d_guided;
    heart_rate d_rate;
    fifo<float> d_energies;
    fifo<cardiac_states> d_states;
    state_screen d_screen;
    bool d_is_in_break = false, d_is_a_trace = false;
    uint64_t d_frames = 0;
};

} // namespace gr::cardiosep::kernels
