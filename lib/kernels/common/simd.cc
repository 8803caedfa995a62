#include "simd.h"

#include <algorithm>
#include <cmath>

// The accumulators are arrays, which vectors of a size unknown at compile time cannot be.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/common/simd.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/contrib/math/math-inl.h>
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

    HWY_INLINE void store_rectified(const float* added, float* to, size_t stride) const
    {
        for (size_t r = 0; r < Rows; r++)
            for (size_t v = 0; v < Vectors; v++) {
                const size_t at = r * stride + v * n;
                const vector rectified = hn::Max(sums[r][v], hn::Zero(d));
                hn::StoreU(hn::Add(hn::LoadU(d, added + at), rectified), d, to + at);
            }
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

struct product_tiles {
    const float *a, *b;
    float* c;
    size_t a_stride, depth, columns;

    template <size_t Rows, size_t Vectors>
    HWY_INLINE void compute(size_t row, size_t column) const
    {
        block<Rows, Vectors> product;
        product.load(c + row * columns + column, columns);
        product.add_product(a + row * a_stride, a_stride, 1, b + column, columns, depth);
        product.store(c + row * columns + column, columns);
    }
};

struct convolution_tiles {
    const residual_layer& layer;
    const float* in;
    float* out;

    template <size_t Rows, size_t Vectors>
    HWY_INLINE void compute(size_t row, size_t column) const
    {
        const size_t stride = layer.stride, at = row * stride + column;
        block<Rows, Vectors> sum;
        sum.load(layer.bias + column, 0);
        for (size_t tap = 0; tap < 3; tap++) {
            const float* const frames = in + (row + tap * layer.dilation) * stride;
            const float* const weights = layer.weights + tap * layer.channels * stride + column;
            sum.add_product(frames, stride, 1, weights, stride, layer.channels);
        }
        sum.store_rectified(in + layer.skipped * stride + at, out + at, stride);
    }
};

template <size_t Rows, size_t Vectors, typename Tiles>
void cover_rows(const Tiles& tiles, size_t& row, size_t rows, size_t columns)
{
    const size_t end = row + (rows - row) / Rows * Rows;
    size_t column = 0;
    // Down a column first: its weights then stay in the first-level cache.
    for (; column + Vectors * n <= columns; column += Vectors * n)
        for (size_t r = row; r < end; r += Rows)
            tiles.template compute<Rows, Vectors>(r, column);
    for (; column < columns; column += n)
        for (size_t r = row; r < end; r += Rows)
            tiles.template compute<Rows, 1>(r, column);
    row = end;
}

template <typename Tiles>
void cover(const Tiles& tiles, size_t rows, size_t columns)
{
    size_t row = 0;
    cover_rows<6, 2>(tiles, row, rows, columns);
    cover_rows<4, 3>(tiles, row, rows, columns);
    cover_rows<3, 3>(tiles, row, rows, columns);
    cover_rows<2, 3>(tiles, row, rows, columns);
    cover_rows<1, 6>(tiles, row, rows, columns);
}

void multiply_add_impl(const float* a,
                       size_t a_stride,
                       size_t rows,
                       size_t depth,
                       const float* b,
                       size_t columns,
                       float* c)
{
    cover(product_tiles{a, b, c, a_stride, depth, columns}, rows, columns);
}

void convolve_impl(const residual_layer& layer, const float* in, size_t frames, float* out)
{
    cover(convolution_tiles{layer, in, out}, frames, layer.stride);
}

HWY_INLINE vector exponential(vector x)
{
    return hn::Exp(d, hn::Min(hn::Max(x, hn::Set(d, -80)), hn::Set(d, 80)));
}

//! One row times a matrix whose rows are `stride` apart.
struct row_tiles {
    const float *row, *matrix;
    float* out;
    size_t depth, stride;

    template <size_t Rows, size_t Vectors>
    HWY_INLINE void compute(size_t, size_t column) const
    {
        block<1, Vectors> product;
        product.fill(0);
        product.add_product(row, 0, 1, matrix + column, stride, depth);
        product.store(out + column, 0);
    }
};

void attend_impl(const float* query, const memory& past, float* out)
{
    HWY_ALIGN float scores[max_memory];
    size_t row = 0;
    cover_rows<1, 6>(
        row_tiles{query, past.keys, scores, past.key_size, past.key_stride}, row, 1, past.count);
    vector top = hn::Load(d, scores), sum = hn::Zero(d);
    for (size_t t = n; t < past.count; t += n)
        top = hn::Max(top, hn::Load(d, scores + t));
    top = hn::MaxOfLanes(d, top);
    const vector scale = hn::Set(d, 1 / std::sqrt(float(past.key_size)));
    for (size_t t = 0; t < past.count; t += n) {
        const vector weight = exponential(hn::Mul(hn::Sub(hn::Load(d, scores + t), top), scale));
        hn::Store(weight, d, scores + t);
        sum = hn::Add(sum, weight);
    }
    sum = hn::SumOfLanes(d, sum);

    for (size_t column = 0; column < past.value_size; column += n) {
        // Four sums, or each addition would wait for the one before.
        vector parts[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
        for (size_t t = 0; t < past.count; t += 4)
            for (size_t i = 0; i < 4; i++) {
                const vector value =
                    hn::LoadU(d, past.values + (t + i) * past.value_stride + column);
                parts[i] = hn::MulAdd(hn::Set(d, scores[t + i]), value, parts[i]);
            }
        const vector total = hn::Add(hn::Add(parts[0], parts[1]), hn::Add(parts[2], parts[3]));
        hn::StoreU(hn::Div(total, sum), d, out + column);
    }
}

void logarithm_impl(float* values, size_t count)
{
    for (size_t i = 0; i < count; i += n)
        hn::StoreU(hn::Log(d, hn::LoadU(d, values + i)), d, values + i);
}

void sigmoid_impl(float* values, size_t count)
{
    const vector one = hn::Set(d, 1);
    for (size_t i = 0; i < count; i += n) {
        const vector falling = exponential(hn::Neg(hn::LoadU(d, values + i)));
        hn::StoreU(hn::Div(one, hn::Add(one, falling)), d, values + i);
    }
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
HWY_EXPORT(convolve_impl);
HWY_EXPORT(attend_impl);
HWY_EXPORT(logarithm_impl);
HWY_EXPORT(sigmoid_impl);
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

void convolve(const residual_layer& layer, const float* in, size_t frames, float* out)
{
    HWY_DYNAMIC_DISPATCH(convolve_impl)(layer, in, frames, out);
}

void attend(const float* query, const memory& past, float* out)
{
    HWY_DYNAMIC_DISPATCH(attend_impl)(query, past, out);
}

void logarithm(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(logarithm_impl)(values, count);
}

void sigmoid(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(sigmoid_impl)(values, count);
}

void component_sums(const float* factor, size_t tiles, size_t rank, float* sums)
{
    HWY_DYNAMIC_DISPATCH(component_sums_impl)(factor, tiles, rank, sums);
}

} // namespace gr::cardiosep::kernels::simd
#endif
