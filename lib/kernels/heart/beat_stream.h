#pragma once

#include "beat_tracker.h"
#include "kernels/common/fifo.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

//! Tracks beats over a sliding window, and gives each sound once, when later ones bear it out.
class beat_stream
{
public:
    explicit beat_stream(float min_confidence) : d_min_confidence(min_confidence) {}

    //! Appends sounds in order, their frames counted from the start of the stream.
    void push(const cardiac_states& states, fifo<heart_sound>& sounds);
    void finish(fifo<heart_sound>& sounds);

    //! No later sound will lie before this frame.
    double settled() const;

private:
    void commit(double end, fifo<heart_sound>& sounds);

    float d_min_confidence;
    fifo<cardiac_states> d_window;
    beat_tracker d_tracker;
    uint64_t d_frames = 0;
    double d_committed = 0;
    double d_latest[2] = {-1e9, -1e9}; // S1, S2
};

} // namespace gr::cardiosep::kernels
