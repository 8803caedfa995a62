#pragma once

#include "beat_tracker.h"
#include "envelope_rate.h"
#include "envelope_witness.h"
#include "kernels/common/fifo.h"

#include <cardiosep/reading_options.h>

namespace gr::cardiosep::kernels {

//! Keeps a window of frames, and decides whether it bears a heart rate.
class heart_rate
{
public:
    explicit heart_rate(const heart_rate_options& options);

    void set_options(const heart_rate_options& options);

    struct frame {
        float energy;
        const cardiac_states* states; //!< null without a guide
        bool lost, clipped;
    };
    void push(const frame& latest);
    void forget_frames();

    //! A live reading also needs the heart to have been heard just now.
    rate_reading read(bool live);

private:
    rate_reading from_states(bool live);
    rate_reading with_second_opinion(const beat_tracker& tracker);
    bool has_long_silence(double bpm) const;
    rate_reading from_envelope();
    double share_of(const fifo<char>& flags, size_t frames) const;

    heart_rate_options d_options;
    size_t d_window, d_recent;
    fifo<float> d_energy;
    fifo<cardiac_states> d_states;
    fifo<char> d_lost, d_clipped;
    envelope_witness d_witness;
    std::optional<envelope_rate> d_envelope;
};

} // namespace gr::cardiosep::kernels
