#pragma once

#include "kernels/spectra/stft.h"

#include <gnuradio/io_signature.h>

//! Port signatures.
namespace gr::cardiosep::ports {

//! A QT GUI Number Sink waits for a whole SIMD vector, so a lone value would show many seconds
//! late.
constexpr int copies_of_a_rate = 16;

//! How much audio fits before a block that starts a chain, so that a branch beside the chain can
//! wait for it: more than any method's latency, but for one that needs the whole recording.
constexpr double longest_chain_s = 12;
//! Past this, an input waits for the block's others.
constexpr size_t far_ahead_frames = 1024, far_ahead_samples = 1 << 18;

inline int frame_size(int fft_size)
{
    return kernels::valid_fft_size(fft_size) / 2 * sizeof(kernels::bin);
}

inline int mask_size(int fft_size)
{
    return frame_size(fft_size) / 2;
}

//! The first `required` ports must be connected.
inline gr::io_signature::sptr of(int required, const std::vector<int>& item_sizes)
{
    return gr::io_signature::makev(required, item_sizes.size(), item_sizes);
}

inline gr::io_signature::sptr audio(int required = 1, int most = 1)
{
    return gr::io_signature::make(required, most, sizeof(float));
}

inline gr::io_signature::sptr none()
{
    return gr::io_signature::make(0, 0, 0);
}

} // namespace gr::cardiosep::ports
