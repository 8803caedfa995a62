#include "simd.h"

#include <array>
#include <cmath>
#include <utility>

#include "simd_targets.h"
#define HWY_TARGET_INCLUDE "kernels/common/simd_sorting.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include "simd_block.h"

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

//! Batcher's network: which two places to put in order, one pair after another, to sort them all.
struct sorting_network {
    explicit constexpr sorting_network(size_t size)
    {
        for (size_t run = 1; run < size; run *= 2)
            for (size_t gap = run; gap > 0; gap /= 2)
                for (size_t first = gap % run; first + gap < size; first += 2 * gap)
                    for (size_t low = first; low < first + gap && low + gap < size; low++)
                        if (low / (2 * run) == (low + gap) / (2 * run)) {
                            lows[steps] = low;
                            highs[steps++] = low + gap;
                        }
    }

    size_t steps = 0, lows[8 * most_sorted] = {}, highs[8 * most_sorted] = {};
};

template <size_t Size>
constexpr sorting_network network_of(Size);

template <size_t Low, size_t High>
HWY_INLINE void order(vector* values)
{
    const vector lower = hn::Min(values[Low], values[High]);
    values[High] = hn::Max(values[Low], values[High]);
    values[Low] = lower;
}

// Every place is known at compile time, so the values stay in registers.
template <size_t Size, size_t... Step>
HWY_NOINLINE void
sort_up_to(float* rows, size_t count, size_t columns, std::index_sequence<Step...>)
{
    for (size_t column = 0; column < columns; column += n) {
        vector values[Size];
#pragma GCC unroll 40
        for (size_t row = 0; row < Size; row++)
            values[row] =
                row < count ? hn::LoadU(d, rows + row * columns + column) : hn::Set(d, INFINITY);
        [[maybe_unused]] const bool steps[] = {
            (order<network_of<Size>.lows[Step], network_of<Size>.highs[Step]>(values), true)...};
#pragma GCC unroll 40
        for (size_t row = 0; row < Size; row++)
            if (row < count)
                hn::StoreU(values[row], d, rows + row * columns + column);
    }
}

template <size_t Size>
using steps_of = std::make_index_sequence<network_of<Size>.steps>;

void sort_columns_impl(float* rows, size_t count, size_t columns)
{
    if (count <= 16)
        sort_up_to<16>(rows, count, columns, steps_of<16>());
    else if (count <= 24)
        sort_up_to<24>(rows, count, columns, steps_of<24>());
    else
        sort_up_to<most_sorted>(rows, count, columns, steps_of<most_sorted>());
}

} // namespace HWY_NAMESPACE
} // namespace gr::cardiosep::kernels::simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::cardiosep::kernels::simd {

HWY_EXPORT(sort_columns_impl);

void sort_columns(float* rows, size_t count, size_t columns)
{
    HWY_DYNAMIC_DISPATCH(sort_columns_impl)(rows, count, columns);
}

} // namespace gr::cardiosep::kernels::simd
#endif
