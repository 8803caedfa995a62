#pragma once

#include <gnuradio/tags.h>

namespace gr::cardiosep {

//! The sample rate, FFT size and hop that a block is set to, against which it checks its streams.
class expected_tags
{
public:
    //! A value of 0 takes any.
    void set(size_t port, const pmt::pmt_t& key, double value);
    void set_frames(size_t port, double sample_rate, int fft_size, int hop);

    //! Throws std::invalid_argument, with both values, if the tag has another.
    void check(size_t port, const gr::tag_t& tag) const;

private:
    struct expectation {
        size_t port;
        pmt::pmt_t key;
        double value;
    };
    std::vector<expectation> d_expected;
};

} // namespace gr::cardiosep
