#pragma once

#include "nmf.h"

namespace gr::cardiosep::kernels {

/*!
 * The NMF start (|U| sqrt(S), sqrt(S) |V|) from the leading singular vectors. They are found by
 * subspace iteration, with LAPACK's SVD on the small projection, so the last few are approximate.
 */
class svd_start
{
public:
    //! Fills the factors at their rank. Components past the data's own rank are zero.
    void operator()(const spectrogram& data, factors& model);

private:
    void orthonormalise(simd::floats& columns, size_t rows, size_t count);

    simd::floats d_transposed, d_over_bins, d_over_frames;
    std::vector<float> d_reflectors, d_values, d_rotation, d_work;
    size_t d_stride = 0;
};

} // namespace gr::cardiosep::kernels
