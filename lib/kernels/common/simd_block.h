// Included once for each instruction set, so Highway's toggle takes the place of #pragma once.
#if defined(CARDIOSEP_SIMD_BLOCK) == defined(HWY_TARGET_TOGGLE)
#ifdef CARDIOSEP_SIMD_BLOCK
#undef CARDIOSEP_SIMD_BLOCK
#else
#define CARDIOSEP_SIMD_BLOCK
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<float> d;
using vector = hn::Vec<hn::ScalableTag<float>>;
constexpr size_t n = hn::MaxLanes(d);

//! Sums held in registers.
template <size_t Rows, size_t Vectors>
struct block {
    vector sums[Rows][Vectors];

    HWY_INLINE block() {} // an implicit one would not be compiled for this instruction set

    HWY_INLINE void fill(float value)
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++)
                sums[r][v] = hn::Set(d, value);
    }

    HWY_INLINE void load(const float* from, size_t stride)
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++)
                sums[r][v] = hn::LoadU(d, from + r * stride + v * n);
    }

    HWY_INLINE void store(float* to, size_t stride) const
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++)
                hn::StoreU(sums[r][v], d, to + r * stride + v * n);
    }

    HWY_INLINE void rectify()
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++)
                sums[r][v] = hn::Max(sums[r][v], hn::Zero(d));
    }

    HWY_INLINE void store_ratio(const float* data, float* to, size_t stride) const
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++) {
                const size_t at = r * stride + v * n;
                hn::StoreU(hn::Div(hn::LoadU(d, data + at), sums[r][v]), d, to + at);
            }
    }

    HWY_INLINE void add_product(
        const float* a, size_t a_row, size_t a_step, const float* b, size_t b_step, size_t depth)
    {
#if HWY_ARCH_WASM // unrolled, it no longer fits the registers of a browser's compiler
#pragma nounroll
#else
#pragma GCC unroll 2
#endif
        for (size_t k = 0; k < depth; k++, a += a_step, b += b_step) {
            vector right[Vectors];
            for (size_t v = 0; v < Vectors; v++)
                right[v] = hn::LoadU(d, b + v * n);
            for (size_t r = 0; r < Rows; r++) {
                const vector left = hn::Set(d, a[r * a_row]);
                for (size_t v = 0; v < Vectors; v++)
                    sums[r][v] = hn::MulAdd(left, right[v], sums[r][v]);
            }
        }
    }
};

} // namespace HWY_NAMESPACE
} // namespace gr::cardiosep::kernels::simd
HWY_AFTER_NAMESPACE();

#endif
