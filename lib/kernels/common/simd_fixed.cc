#include "simd.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#define HWY_WANT_AVX3_DL // it multiplies and adds whole numbers in one step
#include "simd_targets.h"
#define HWY_TARGET_INCLUDE "kernels/common/simd_fixed.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include "simd_block.h"

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

constexpr hn::RebindToSigned<hn::ScalableTag<float>> wide;
constexpr hn::Rebind<fixed, hn::ScalableTag<float>> narrow;
using whole_vector = hn::Vec<decltype(wide)>;

//! Clips to the range from `least` up.
HWY_INLINE void store_rounded(vector values, float least, fixed* to)
{
    // After this much is added, the lowest bits are the nearest whole number.
    constexpr float shift = 0x1.8p23f;
    constexpr hn::RebindToUnsigned<decltype(narrow)> lowest_bits;
    const vector clipped = hn::Min(hn::Max(values, hn::Set(d, least)), hn::Set(d, INT16_MAX));
    const auto bits =
        hn::BitCast(hn::RebindToUnsigned<decltype(wide)>(), hn::Add(clipped, hn::Set(d, shift)));
    hn::StoreU(hn::BitCast(narrow, hn::TruncateTo(lowest_bits, bits)), narrow, to);
}

void to_fixed_impl(rows_of<const float> from, rows_of<fixed> to, size_t rows, size_t columns)
{
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column += n)
            store_rounded(hn::Mul(hn::LoadU(d, from[row] + column), hn::Set(d, fixed_one)),
                          -INT16_MAX,
                          to[row] + column);
}

void to_scaled_impl(rows_of<const float> from, fixed* to, size_t rows, size_t columns, float* steps)
{
    constexpr float longest = INT16_MAX - 32; // rounding adds to it
    for (size_t row = 0; row < rows; row++) {
        vector squares = hn::Zero(d);
        for (size_t column = 0; column < columns; column += n) {
            const vector values = hn::LoadU(d, from[row] + column);
            squares = hn::MulAdd(values, values, squares);
        }
        steps[row] = std::sqrt(hn::GetLane(hn::SumOfLanes(d, squares)) + 1e-20f) / longest;
    }
    for (size_t row = 0; row < rows; row++) {
        const vector scale = hn::Set(d, 1 / steps[row]);
        for (size_t column = 0; column < columns; column += n, to += n)
            store_rounded(hn::Mul(hn::LoadU(d, from[row] + column), scale), -INT16_MAX, to);
    }
}

//! A vector of sums of products. Each lane takes a pair of factors at a time.
struct pair_sums {
    whole_vector first, second; // only NEON needs both

    HWY_INLINE pair_sums() {} // an implicit one would not be compiled for this instruction set

    HWY_INLINE void clear() { first = second = hn::Zero(wide); }

    HWY_INLINE void add(whole_vector a, whole_vector b)
    {
#if HWY_TARGET == HWY_AVX3_DL
        auto sums = first.raw; // Highway 1.0.3 neither uses this nor allows its intrinsic
        asm("vpdpwssd %2, %1, %0" : "+v"(sums) : "v"(a.raw), "v"(b.raw));
        first.raw = sums;
#elif HWY_TARGET == HWY_SCALAR
        first.raw += int16_t(a.raw) * int16_t(b.raw) + (a.raw >> 16) * (b.raw >> 16);
#else
        constexpr hn::ScalableTag<int16_t> halves;
        first = hn::ReorderWidenMulAccumulate(
            wide, hn::BitCast(halves, a), hn::BitCast(halves, b), first, second);
#endif
    }

    HWY_INLINE vector total() const
    {
        return hn::ConvertTo(d, hn::RearrangeToOddPlusEven(first, second));
    }
};

// The two ways to store a vector of results.
struct as_rectified {
    fixed* out;

    HWY_INLINE void operator()(vector sums, vector scale, vector bias, size_t, size_t at) const
    {
        store_rounded(hn::MulAdd(sums, scale, hn::Mul(bias, hn::Set(d, fixed_one))), 0, out + at);
    }
};

struct as_floats {
    const float* steps;
    float* out;

    HWY_INLINE void operator()(vector sums, vector scale, vector bias, size_t row, size_t at) const
    {
        hn::StoreU(hn::MulAdd(sums, hn::Mul(scale, hn::Set(d, steps[row])), bias), d, out + at);
    }
};

template <size_t Rows, size_t Vectors, typename Store>
HWY_NOINLINE void compute_columns(const fixed_product job, size_t column, const Store store)
{
    for (size_t row = 0; row < job.rows; row += Rows) {
        pair_sums sums[Rows][Vectors];
#pragma GCC unroll 24
        for (size_t i = 0; i < Rows * Vectors; i++)
            sums[i / Vectors][i % Vectors].clear();
        const int32_t* weights = reinterpret_cast<const int32_t*>(job.weights) + column;
        for (size_t pair = 0; pair < job.pairs; pair++, weights += job.columns) {
            const fixed* const in = job.in[row] + job.places[pair];
            whole_vector right[Vectors];
            for (size_t v = 0; v < Vectors; v++)
                right[v] = hn::LoadU(wide, weights + v * n);
#pragma GCC unroll 8
            for (size_t r = 0; r < Rows; r++) {
                int32_t both;
                std::memcpy(&both, in + r * job.in.stride, sizeof both);
#pragma GCC unroll 3
                for (size_t v = 0; v < Vectors; v++)
                    sums[r][v].add(hn::Set(wide, both), right[v]);
            }
        }
#pragma GCC unroll 3
        for (size_t v = 0; v < Vectors; v++) {
            const size_t at = column + v * n;
            const vector scale = hn::LoadU(d, job.scale + at), bias = hn::LoadU(d, job.bias + at);
#pragma GCC unroll 8
            for (size_t r = 0; r < Rows; r++)
                store(sums[r][v].total(), scale, bias, row + r, (row + r) * job.columns + at);
        }
    }
}

template <typename Store>
void multiply(const fixed_product& job, const Store& store)
{
    constexpr size_t tall = n >= 16 ? 8 : 4; // the sums must fit the registers
    const size_t vectors = job.columns / n;
    const size_t together = n >= 16 && vectors % 3 == 0 ? 3 : vectors % 2 == 0 ? 2 : 1;
    const auto compute = together == 3   ? compute_columns<tall, 3, Store>
                         : together == 2 ? compute_columns<tall, 2, Store>
                                         : compute_columns<8, 1, Store>;
    for (size_t column = 0; column < job.columns; column += together * n)
        compute(job, column, store);
}

void multiply_rectified_impl(const fixed_product& job, fixed* out)
{
    multiply(job, as_rectified{out});
}

void multiply_scaled_impl(const fixed_product& job, const float* steps, float* out)
{
    multiply(job, as_floats{steps, out});
}

} // namespace HWY_NAMESPACE
} // namespace gr::cardiosep::kernels::simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::cardiosep::kernels::simd {

HWY_EXPORT(to_fixed_impl);
HWY_EXPORT(to_scaled_impl);
HWY_EXPORT(multiply_rectified_impl);
HWY_EXPORT(multiply_scaled_impl);

void to_fixed(rows_of<const float> from, rows_of<fixed> to, size_t rows, size_t columns)
{
    HWY_DYNAMIC_DISPATCH(to_fixed_impl)(from, to, rows, columns);
}

void to_scaled(rows_of<const float> from, fixed* to, size_t rows, size_t columns, float* steps)
{
    HWY_DYNAMIC_DISPATCH(to_scaled_impl)(from, to, rows, columns, steps);
}

void multiply_rectified(const fixed_product& job, fixed* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_rectified_impl)(job, out);
}

void multiply_scaled(const fixed_product& job, const float* steps, float* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_scaled_impl)(job, steps, out);
}

} // namespace gr::cardiosep::kernels::simd
#endif
