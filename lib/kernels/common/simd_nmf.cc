#include "simd.h"

#include <algorithm>
#include <cmath>

#include "simd_targets.h"
#define HWY_TARGET_INCLUDE "kernels/common/simd_nmf.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include "simd_block.h"

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

// Four rows of three vectors, with their operands, fill AVX2's sixteen registers.
constexpr size_t width = n < 4 ? 12 : 3 * n;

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
            model.store_ratio(data + row * width, ratio + row * width, width);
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

void transpose_impl(rows_of<const float> from, rows_of<float> to, size_t rows, size_t columns)
{
    size_t row = 0;
#if HWY_TARGET != HWY_SCALAR
    constexpr hn::Full128<float> four;
    for (; row + 4 <= rows; row += 4) {
        size_t column = 0;
        for (; column + 4 <= columns; column += 4) {
            const auto a = hn::LoadU(four, from[row] + column),
                       b = hn::LoadU(four, from[row + 1] + column);
            const auto c = hn::LoadU(four, from[row + 2] + column),
                       e = hn::LoadU(four, from[row + 3] + column);
            const auto even_low = hn::InterleaveLower(four, a, c),
                       odd_low = hn::InterleaveLower(four, b, e);
            const auto even_high = hn::InterleaveUpper(four, a, c),
                       odd_high = hn::InterleaveUpper(four, b, e);
            hn::StoreU(hn::InterleaveLower(four, even_low, odd_low), four, to[column] + row);
            hn::StoreU(hn::InterleaveUpper(four, even_low, odd_low), four, to[column + 1] + row);
            hn::StoreU(hn::InterleaveLower(four, even_high, odd_high), four, to[column + 2] + row);
            hn::StoreU(hn::InterleaveUpper(four, even_high, odd_high), four, to[column + 3] + row);
        }
        for (; column < columns; column++)
            for (size_t r = row; r < row + 4; r++)
                to[column][r] = from[r][column];
    }
#endif
    for (; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            to[column][row] = from[row][column];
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

HWY_EXPORT(tile_width_impl);
HWY_EXPORT(transpose_impl);
HWY_EXPORT(update_impl);
HWY_EXPORT(component_sums_impl);

size_t tile_width()
{
    return HWY_DYNAMIC_DISPATCH(tile_width_impl)();
}
float update(const kl_tile& tile)
{
    return HWY_DYNAMIC_DISPATCH(update_impl)(tile);
}

void transpose(rows_of<const float> from, rows_of<float> to, size_t rows, size_t columns)
{
    HWY_DYNAMIC_DISPATCH(transpose_impl)(from, to, rows, columns);
}

void component_sums(const float* factor, size_t tiles, size_t rank, float* sums)
{
    HWY_DYNAMIC_DISPATCH(component_sums_impl)(factor, tiles, rank, sums);
}

} // namespace gr::cardiosep::kernels::simd
#endif
