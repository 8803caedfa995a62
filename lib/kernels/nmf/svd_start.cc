#include "svd_start.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"
#include "kernels/common/random.h"

#include <algorithm>
#include <cmath>
#include <dlfcn.h>
#include <lapacke.h>
#include <mutex>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t spare_vectors = 8;
constexpr int passes = 3;

//! On matrices this small OpenBLAS's threads only spin against GNU Radio's.
class single_threaded_blas
{
public:
    single_threaded_blas()
    {
        const std::lock_guard lock(s_mutex);
        if (s_get && s_set && s_users++ == 0 && (s_threads = s_get()) > 1)
            s_set(1);
    }
    ~single_threaded_blas()
    {
        const std::lock_guard lock(s_mutex);
        if (s_get && s_set && --s_users == 0 && s_threads > 1)
            s_set(s_threads);
    }

private:
    // Looked up, because any LAPACK may be the one installed.
    static inline const auto s_get =
        reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
    static inline const auto s_set =
        reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
    static inline std::mutex s_mutex;
    static inline int s_users = 0, s_threads = 1;
};

void check(lapack_int status)
{
    if (status != 0)
        throw std::runtime_error("the SVD start failed: LAPACK status " + std::to_string(status));
}

} // namespace

// Row-major columns are LAPACK's rows, so LQ does the work of QR with no copy.
void svd_start::orthonormalise(simd::floats& columns, size_t rows, size_t count)
{
    float *const a = columns.data(), *const tau = d_reflectors.data(), *const work = d_work.data();
    check(
        LAPACKE_sgelqf_work(LAPACK_COL_MAJOR, count, rows, a, d_stride, tau, work, d_work.size()));
    check(LAPACKE_sorglq_work(
        LAPACK_COL_MAJOR, count, rows, count, a, d_stride, tau, work, d_work.size()));
}

void svd_start::operator()(const spectrogram& data, factors& model)
{
    const size_t bins = data.bins, frames = data.frames;
    const size_t rank = in_range("rank", model.rank, 1, simd::max_rank);
    model.bases.assign(rank * bins, 0);
    model.activations.assign(rank * frames, 0);
    const size_t count = std::min({rank + spare_vectors, bins, frames});
    if (count == 0)
        return;

    const flush_denormals here;
    const single_threaded_blas alone;
    d_stride = simd::round_up(count, simd::lanes());
    d_reflectors.resize(count);
    d_values.resize(count);
    d_rotation.resize(count * count);
    d_work.resize(count * (count + 128) + frames + bins);
    d_transposed.resize(bins * frames);
    for (size_t t = 0; t < frames; t++)
        for (size_t f = 0; f < bins; f++)
            d_transposed[f * frames + t] = data.values[t * bins + f];

    random_numbers random(1);
    d_over_frames.assign(frames * d_stride, 0);
    for (size_t t = 0; t < frames; t++)
        for (size_t k = 0; k < count; k++)
            d_over_frames[t * d_stride + k] = random.uniform() - 0.5;

    const auto project = [&](const float* matrix, size_t rows, size_t depth, auto& from, auto& to) {
        to.assign(rows * d_stride, 0);
        simd::multiply_add(matrix, depth, rows, depth, from.data(), d_stride, to.data());
    };
    for (int pass = 0; pass < passes; pass++) {
        if (pass > 0)
            orthonormalise(d_over_frames, frames, count);
        project(d_transposed.data(), bins, frames, d_over_frames, d_over_bins);
        orthonormalise(d_over_bins, bins, count);
        project(data.values, frames, bins, d_over_bins, d_over_frames);
    }
    // The right singular vectors overwrite the projection.
    check(LAPACKE_sgesvd_work(LAPACK_COL_MAJOR,
                              'S',
                              'O',
                              count,
                              frames,
                              d_over_frames.data(),
                              d_stride,
                              d_values.data(),
                              d_rotation.data(),
                              count,
                              nullptr,
                              1,
                              d_work.data(),
                              d_work.size()));

    for (size_t k = 0; k < std::min(rank, count); k++) {
        const float root = std::sqrt(d_values[k]);
        for (size_t f = 0; f < bins; f++) {
            float left = 0;
            for (size_t j = 0; j < count; j++)
                left += d_over_bins[f * d_stride + j] * d_rotation[k * count + j];
            model.bases[k * bins + f] = root * std::abs(left);
        }
        for (size_t t = 0; t < frames; t++)
            model.activations[t * rank + k] = root * std::abs(d_over_frames[t * d_stride + k]);
    }
}

} // namespace gr::cardiosep::kernels
