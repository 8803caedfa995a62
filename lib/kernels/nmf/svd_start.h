#pragma once

#include "nmf.h"

namespace gr::cardiosep::kernels {

/*!
 * The NMF start (|U| sqrt(S), sqrt(S) |V|) from the leading singular vectors. They are found by
 * subspace iteration, with a full SVD of the small projection, so the last few are approximate.
 */
class svd_start
{
public:
    //! Fills the factors at their rank. Components past the data's own rank are zero.
    void operator()(const spectrogram& data, factors& model, const nmf_backend& backend);

private:
    simd::floats d_transposed, d_over_bins, d_over_frames;
    std::vector<float> d_values, d_rotation, d_work;
};

} // namespace gr::cardiosep::kernels
