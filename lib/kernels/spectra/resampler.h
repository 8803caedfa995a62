#pragma once

#include "kernels/common/fifo.h"

#include <memory>

struct soxr;

namespace gr::cardiosep::kernels {

//! Changes the sample rate by any ratio, keeping time. Between equal rates it only copies.
class resampler
{
public:
    resampler(double input_rate, double output_rate);

    //! The samples must be finite.
    void push(const float* samples, size_t count, fifo<float>& out);
    void finish(fifo<float>& out) { convert(nullptr, 0, out); }

private:
    void convert(const float* samples, size_t count, fifo<float>& out);

    std::unique_ptr<soxr, void (*)(soxr*)> d_soxr;
};

} // namespace gr::cardiosep::kernels
