#pragma once

#include "beat_tracker.h"
#include "kernels/common/finding.h"
#include "kernels/common/spans.h"
#include "state_screen.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

//! Tracks beats over a sliding window, and gives each sound once, when later ones bear it out.
class beat_stream
{
public:
    explicit beat_stream(float min_confidence) : d_min_confidence(min_confidence) {}

    void set_min_confidence(float least) { d_min_confidence = least; }

    //! Appends sounds in order, and none where no heart is heard.
    void push(const cardiac_states* states, size_t count, fifo<finding>& sounds);
    void finish(fifo<finding>& sounds);

    //! No later sound will lie before this frame.
    double settled() const;

    span_list lost; //!< in frames

private:
    void commit(double end, fifo<finding>& sounds);

    float d_min_confidence;
    fifo<cardiac_states> d_window;
    state_screen d_screen;
    uint64_t d_frames = 0;
    double d_committed = 0, d_last_end_s = 0;
    double d_latest[2] = {-1e9, -1e9}; // S1, S2
};

} // namespace gr::cardiosep::kernels
