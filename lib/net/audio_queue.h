#pragma once

#include "kernels/common/fifo.h"

#include <cstdint>
#include <optional>

namespace gr::cardiosep::net {

//! A gap, perhaps of no samples, after which the audio may be another patient's.
struct stream_break {
    enum class cause { restart, outage, comeback };

    uint64_t first, length;
    cause why;
};

//! Audio in its final order, waiting to be read. A gap takes no room, however long it is.
class audio_queue
{
public:
    struct piece {
        size_t samples = 0;      //!< written by this read
        uint64_t gap_length = 0; //!< not zero if a gap of this length starts with this piece
    };

    void push_sample(float sample)
    {
        if (empty() || d_runs[d_runs.size() - 1].is_gap)
            d_runs.push({0, false});
        ++d_runs[d_runs.size() - 1].length;
        *d_samples.grow(1) = sample;
        ++d_samples_pushed;
    }
    void push_gap(uint64_t length);
    void push_break(const stream_break& gap) { d_breaks.push(gap); }

    //! Writes audio, or the silence of one gap, but never both.
    piece read(float* out, size_t most);

    //! The next break, once its first sample has been read.
    std::optional<stream_break> take_break();

    bool empty() const { return d_runs.empty(); }
    size_t waiting() const { return d_samples.size(); }          //!< gaps left out
    uint64_t samples_pushed() const { return d_samples_pushed; } //!< gaps included
    uint64_t samples_read() const { return d_samples_read; }
    uint64_t gap_samples_pushed() const { return d_gap_samples_pushed; }

private:
    struct run {
        uint64_t length;
        bool is_gap;
    };

    kernels::fifo<run> d_runs;
    kernels::fifo<float> d_samples;
    kernels::fifo<stream_break> d_breaks;
    uint64_t d_read_of_run = 0, d_samples_read = 0;
    uint64_t d_samples_pushed = 0, d_gap_samples_pushed = 0;
};

} // namespace gr::cardiosep::net
