#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace gr::cardiosep::kernels {

//! A row-major matrix with at least as many rows as columns.
struct tall_matrix {
    float* values;
    size_t rows, columns, stride;

    float& at(size_t row, size_t column) const { return values[row * stride + column]; }
};

/*!
 * The steps of a factorisation that other libraries do faster at a high rank. These plain ones need
 * no library, and are quick enough for the default method's rank of 4. lib/lapack has the others.
 */
class nmf_backend
{
public:
    virtual ~nmf_backend() = default;

    //! Replaces the columns with an orthonormal basis of their span. `work` is scratch memory.
    virtual void orthonormalise(tall_matrix matrix, std::vector<float>& work) const;

    /*!
     * The singular value decomposition, largest value first. The left singular vectors replace the
     * columns, and the right ones are the rows of the square `right`.
     */
    virtual void
    decompose(tall_matrix matrix, float* values, float* right, std::vector<float>& work) const;

    //! Calls `task` with each index under `count`, on up to that many threads.
    virtual void for_each(size_t count, int threads, const std::function<void(size_t)>& task) const;
};

extern const nmf_backend plain_backend;

} // namespace gr::cardiosep::kernels
