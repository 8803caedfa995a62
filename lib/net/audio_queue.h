#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::cardiosep::net {

//! Audio in its final order, waiting to be read. A gap takes no room, however long it is.
class audio_queue
{
public:
    struct piece {
        size_t samples = 0;      //!< written by this read
        uint64_t gap_length = 0; //!< not zero if a gap of this length starts with this piece
    };

    //! Allocates only if more than `expected_samples` pile up between two times it is empty.
    explicit audio_queue(size_t expected_samples);

    void push_sample(int16_t sample);
    void push_gap(uint64_t length);

    //! Writes audio, or the silence of one gap, but never both.
    piece read(int16_t* out, size_t most);

    bool empty() const { return d_next_run == d_runs.size(); }
    uint64_t samples_pushed() const { return d_samples_pushed; } //!< gaps included
    uint64_t gap_samples_pushed() const { return d_gap_samples_pushed; }

private:
    struct run {
        uint64_t length;
        bool is_gap;
    };

    std::vector<run> d_runs;
    std::vector<int16_t> d_samples;
    size_t d_next_run = 0;
    size_t d_next_sample = 0;
    uint64_t d_read_of_run = 0;
    uint64_t d_samples_pushed = 0;
    uint64_t d_gap_samples_pushed = 0;
};

} // namespace gr::cardiosep::net
