#include "simd.h"

#include <algorithm>

// The accumulators are arrays, which vectors of a size unknown at compile time cannot be.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/common/simd.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<float> d;
using vector = hn::Vec<hn::ScalableTag<float>>;
constexpr size_t n = hn::MaxLanes(d);
constexpr size_t width = n < 4 ? 12 : 3 * n;

//! Sums held in registers. Four rows of three vectors, with their operands, fill AVX2's sixteen.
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

    HWY_INLINE void store_ratio(const float* data, float* to) const
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++) {
                const size_t at = r * width + v * n;
                hn::StoreU(hn::Div(hn::LoadU(d, data + at), sums[r][v]), d, to + at);
            }
    }

    HWY_INLINE void add_product(
        const float* a, size_t a_row, size_t a_step, const float* b, size_t b_step, size_t depth)
    {
#pragma GCC unroll 2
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

template <size_t Rows, size_t Vectors>
HWY_INLINE void
add_block(const float* a, size_t a_stride, size_t depth, const float* b, size_t columns, float* c)
{
    block<Rows, Vectors> product;
    product.load(c, columns);
    product.add_product(a, a_stride, 1, b, columns, depth);
    product.store(c, columns);
}

template <size_t Rows, size_t Vectors>
void add_rows(
    const float* a, size_t a_stride, size_t depth, const float* b, size_t columns, float* c)
{
    size_t column = 0;
    for (; column + Vectors * n <= columns; column += Vectors * n)
        add_block<Rows, Vectors>(a, a_stride, depth, b + column, columns, c + column);
    for (; column < columns; column += n)
        add_block<Rows, 1>(a, a_stride, depth, b + column, columns, c + column);
}

void multiply_add_impl(const float* a,
                       size_t a_stride,
                       size_t rows,
                       size_t depth,
                       const float* b,
                       size_t columns,
                       float* c)
{
    size_t row = 0;
    for (; row + 6 <= rows; row += 6)
        add_rows<6, 2>(a + row * a_stride, a_stride, depth, b, columns, c + row * columns);
    for (; row < rows; row++)
        add_rows<1, 5>(a + row * a_stride, a_stride, depth, b, columns, c + row * columns);
}

// The model, the division and the second product are fused over a few rows at a time, so the
// ratio of data to model never leaves the first-level cache.
template <size_t Vectors>
float update_columns(const kl_tile& tile, size_t column)
{
    constexpr size_t chunk = 3 * width;
    const size_t rank = tile.rank;
    float* const updated = tile.updated + column;
    HWY_ALIGN float ratio[chunk * width];
    HWY_ALIGN float numerator[max_rank * width];
    std::fill_n(numerator, rank * width, 0.0f);

    for (size_t first = 0; first < tile.rows; first += chunk) {
        const size_t rows = std::min(chunk, tile.rows - first);
        const float* const fixed = tile.fixed + first * rank;
        const float* const data = tile.data + first * width + column;
        for (size_t row = 0; row < rows; row += 4) {
            const float* const left = fixed + row / width * width * rank + row % width;
            block<4, Vectors> model;
            model.fill(model_floor);
            model.add_product(left, 1, width, updated, width, rank);
            model.store_ratio(data + row * width, ratio + row * width);
        }
        for (size_t k = 0; k < rank; k += 4) {
            block<4, Vectors> sum;
            sum.load(numerator + k * width, width);
            for (size_t row = 0; row < rows; row += width) {
                const float* const left = fixed + row * rank + k * width;
                const size_t depth = std::min(width, rows - row);
                sum.add_product(left, width, 1, ratio + row * width, width, depth);
            }
            sum.store(numerator + k * width, width);
        }
    }

    vector change = hn::Zero(d);
    for (size_t k = 0; k < rank; k++)
        for (size_t at = k * width; at < k * width + Vectors * n; at += n) {
            const vector before = hn::LoadU(d, updated + at);
            const vector gain = hn::Mul(hn::Load(d, numerator + at), hn::Set(d, tile.scale[k]));
            const vector after = hn::Mul(before, gain);
            hn::StoreU(after, d, updated + at);
            change = hn::Add(change, hn::Abs(hn::Sub(after, before)));
        }
    return hn::GetLane(hn::SumOfLanes(d, change));
}

float update_impl(const kl_tile& tile)
{
    float change = 0;
    for (size_t column = 0; column < tile.columns; column += 3 * n) {
        const size_t left = tile.columns - column;
        change += left > 2 * n ? update_columns<3>(tile, column)
                  : left > n   ? update_columns<2>(tile, column)
                               : update_columns<1>(tile, column);
    }
    return change;
}

void component_sums_impl(const float* factor, size_t tiles, size_t rank, float* sums)
{
    HWY_ALIGN float partial[max_rank * width];
    std::fill_n(partial, rank * width, 0.0f);
    for (size_t tile = 0; tile < tiles; tile++, factor += rank * width)
        for (size_t at = 0; at < rank * width; at += n)
            hn::Store(
                hn::Add(hn::Load(d, partial + at), hn::LoadU(d, factor + at)), d, partial + at);
    for (size_t k = 0; k < rank; k++) {
        vector sum = hn::Zero(d);
        for (size_t at = 0; at < width; at += n)
            sum = hn::Add(sum, hn::Load(d, partial + k * width + at));
        sums[k] = hn::GetLane(hn::SumOfLanes(d, sum));
    }
}

const char* target_impl()
{
    return hwy::TargetName(HWY_TARGET);
}
size_t lanes_impl()
{
    return n;
}
size_t tile_width_impl()
{
    return width;
}

} // namespace HWY_NAMESPACE
} // namespace gr::cardiosep::kernels::simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::cardiosep::kernels::simd {

HWY_EXPORT(target_impl);
HWY_EXPORT(lanes_impl);
HWY_EXPORT(tile_width_impl);
HWY_EXPORT(multiply_add_impl);
HWY_EXPORT(update_impl);
HWY_EXPORT(component_sums_impl);

const char* target()
{
    return HWY_DYNAMIC_DISPATCH(target_impl)();
}
size_t lanes()
{
    return HWY_DYNAMIC_DISPATCH(lanes_impl)();
}
size_t tile_width()
{
    return HWY_DYNAMIC_DISPATCH(tile_width_impl)();
}
float update(const kl_tile& tile)
{
    return HWY_DYNAMIC_DISPATCH(update_impl)(tile);
}

void multiply_add(const float* a,
                  size_t a_stride,
                  size_t rows,
                  size_t depth,
                  const float* b,
                  size_t columns,
                  float* c)
{
    HWY_DYNAMIC_DISPATCH(multiply_add_impl)(a, a_stride, rows, depth, b, columns, c);
}

void component_sums(const float* factor, size_t tiles, size_t rank, float* sums)
{
    HWY_DYNAMIC_DISPATCH(component_sums_impl)(factor, tiles, rank, sums);
}

} // namespace gr::cardiosep::kernels::simd
#endif
