#pragma once

#include "kernels/common/fifo.h"
#include "kernels/common/sums.h"
#include "real_fft.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

/*!
 * A frame is fft_size / 2 complex bins. DC and Nyquist are both real, so they share bin 0, as its
 * real and imaginary part: a power of two keeps GNU Radio's buffers small.
 */
using bin = std::complex<float>;

//! The size and spacing of frames, checked. Frame t is centred on sample t * hop.
struct frame_grid {
    frame_grid(int fft_size, int hop);
    size_t bins() const { return fft_size / 2; }
    size_t fft_size, hop;
};

//! Returns the size if it is a power of two within its declared bounds, and throws otherwise.
size_t valid_fft_size(int fft_size);

//! Writes the magnitudes of the lowest `count` of a frame's bins + 1 frequencies; NaN becomes 0.
void magnitudes(const bin* frame, size_t bins, size_t count, float* out);

float energy_of(const bin* frame, size_t bins);

//! The energy in a range of bins, or 0 if it is not finite, or is no more than `least`.
inline double audible_energy(const bin* frame, size_t first, size_t end, double least)
{
    const float* const parts = reinterpret_cast<const float*>(frame + first);
    const double total =
        sum_over<double>(2 * (end - first), [=](size_t n) { return double(parts[n]) * parts[n]; });
    // A constant leaves only rounding noise beside its DC bin.
    const double offset = frame[0].real();
    return std::isfinite(total) && total > 1e-13 * offset * offset + least ? total : 0;
}

//! A streaming STFT with a periodic Hann window. Samples that are not finite count as zero.
class stft_analyzer
{
public:
    stft_analyzer(int fft_size, int hop);

    //! Appends each frame that these samples complete.
    void push(const float* samples, size_t count, fifo<bin>& frames);
    //! Appends the frames that cover the end: ceil(length / hop) + 1 in all, or none for no
    //! samples.
    void finish(fifo<bin>& frames);
    uint64_t length() const { return d_length; }

private:
    void transform(fifo<bin>& frames);

    frame_grid d_grid;
    real_fft d_fft;
    simd::floats d_window;
    fifo<float> d_samples;
    uint64_t d_length = 0;
};

//! The inverse of stft_analyzer, by weighted overlap-add. It is exact at both ends too.
class stft_synthesizer
{
public:
    stft_synthesizer(int fft_size, int hop);

    //! Appends the samples that this frame completes, up to `length` in all.
    void push(const bin* frame, uint64_t length, fifo<float>& samples);
    //! Appends the rest, up to `length` or the centre of the last frame.
    void finish(uint64_t length, fifo<float>& samples);

private:
    void release(size_t from, size_t count, uint64_t length, fifo<float>& samples);

    frame_grid d_grid;
    real_fft d_fft;
    simd::floats d_window;
    simd::floats d_sum, d_weight; // of the latest frame, and then a hop of zeros
    int64_t d_position; // of the next to release; negative in the padding before the first sample
};

} // namespace gr::cardiosep::kernels
