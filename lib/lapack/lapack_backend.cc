#include "lapack_backend.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <mutex>
#include <stdexcept>
#include <string>

namespace gr::cardiosep::kernels {

namespace {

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

size_t work_size(tall_matrix matrix)
{
    return matrix.columns * (matrix.columns + 128) + 2 * matrix.rows;
}

// LAPACK is column-major, so it sees each matrix transposed. LQ then does the work of QR.
class backend final : public nmf_backend
{
    void orthonormalise(tall_matrix matrix, std::vector<float>& work) const override
    {
        const single_threaded_blas alone;
        const auto [a, rows, columns, stride] = matrix;
        const size_t size = work_size(matrix);
        work.resize(size + columns);
        float* const tau = &work[size];
        check(LAPACKE_sgelqf_work(
            LAPACK_COL_MAJOR, columns, rows, a, stride, tau, work.data(), size));
        check(LAPACKE_sorglq_work(
            LAPACK_COL_MAJOR, columns, rows, columns, a, stride, tau, work.data(), size));
    }

    void decompose(tall_matrix matrix,
                   float* values,
                   float* right,
                   std::vector<float>& work) const override
    {
        const single_threaded_blas alone;
        const auto [a, rows, columns, stride] = matrix;
        work.resize(work_size(matrix));
        check(LAPACKE_sgesvd_work(LAPACK_COL_MAJOR,
                                  'S',
                                  'O',
                                  columns,
                                  rows,
                                  a,
                                  stride,
                                  values,
                                  right,
                                  columns,
                                  nullptr,
                                  1,
                                  work.data(),
                                  work.size()));
    }

    void for_each(size_t count, int threads, const std::function<void(size_t)>& task) const override
    {
#pragma omp parallel for num_threads(threads) schedule(guided)
        for (size_t index = 0; index < count; index++)
            task(index);
    }
};

} // namespace

const nmf_backend& lapack_backend()
{
    static const backend shared{};
    return shared;
}

} // namespace gr::cardiosep::kernels
