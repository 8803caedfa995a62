#pragma once

#include "polyphase_filter.h"

#include <memory>

struct soxr;

namespace gr::cardiosep::kernels {

/*!
 * Changes the sample rate by any ratio, keeping time. Between equal rates it only copies.
 *
 * libsoxr takes the odd ratios. The usual ones get the same response from matrix products, which
 * are quicker, wait less, and leave digital silence exact.
 */
class resampler
{
public:
    resampler(double input_rate, double output_rate);

    //! The samples must be finite.
    void push(const float* samples, size_t count, fifo<float>& out);
    void finish(fifo<float>& out);

private:
    void filter(const float* samples, size_t count, fifo<float>& out);
    void convert(const float* samples, size_t count, fifo<float>& out);

    double d_ratio;
    uint64_t d_taken = 0, d_made = 0;
    std::vector<polyphase_filter> d_stages;
    std::unique_ptr<soxr, void (*)(soxr*)> d_soxr;
};

} // namespace gr::cardiosep::kernels
