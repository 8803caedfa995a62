#include "simd.h"

#include <algorithm>
#include <cmath>

#include "simd_targets.h"
#define HWY_TARGET_INCLUDE "kernels/common/simd_networks.cc"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include "simd_block.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::cardiosep::kernels::simd {
namespace HWY_NAMESPACE {

// A tile's sums and operands must fit the registers. AVX-512 and NEON have 32, and the others 16.
constexpr bool is_roomy = n >= 16 || HWY_ARCH_ARM_A64;
constexpr size_t tall = is_roomy ? 8 : 4;

// The job is a copy, which the stores cannot change.
template <size_t Rows, size_t Vectors>
HWY_NOINLINE void compute_tiles(const product job, size_t row, size_t end, size_t column)
{
    const auto& [a, b, start, out, rows, depth, columns, rectifies] = job;
    for (; row < end; row += Rows) {
        block<Rows, Vectors> sum;
        if (start.values)
            sum.load(start[row] + column, start.stride);
        else
            sum.fill(0);
        sum.add_product(a[row], a.stride, 1, b.values + column, b.stride, depth);
        if (rectifies)
            sum.rectify();
        sum.store(out[row] + column, out.stride);
    }
}

//! Down a column first: its weights then stay in the first-level cache.
template <size_t Rows, size_t Vectors>
void cover_column(const product& job, size_t row, size_t column)
{
    const size_t end = row + (job.rows - row) / Rows * Rows;
    if (end > row)
        compute_tiles<Rows, Vectors>(job, row, end, column);
    if constexpr (Rows > 1)
        cover_column<Rows / 2, Vectors>(job, end, column);
}

void multiply_add_impl(const product& job)
{
    size_t column = 0;
    if (job.rows == 1) // more sums, or each addition would wait for the one before
        for (; column + 6 * n <= job.columns; column += 6 * n)
            cover_column<1, 6>(job, 0, column);
    for (size_t left; (left = (job.columns - column) / n) > 0;) {
        const size_t vectors =
            left == 4 || HWY_ARCH_WASM ? std::min<size_t>(left, 2) : std::min<size_t>(left, 3);
        if (vectors == 3)
            cover_column<tall, 3>(job, 0, column);
        else if (vectors == 2)
            cover_column<tall, 2>(job, 0, column);
        else
            cover_column<8, 1>(job, 0, column);
        column += vectors * n;
    }
}

HWY_INLINE vector exponential(vector x)
{
    return hn::Exp(d, hn::Min(hn::Max(x, hn::Set(d, -80)), hn::Set(d, 80)));
}

float weigh_impl(float* scores, size_t count, float scale)
{
    vector top = hn::LoadU(d, scores), sum = hn::Zero(d);
    for (size_t t = n; t < count; t += n)
        top = hn::Max(top, hn::LoadU(d, scores + t));
    top = hn::MaxOfLanes(d, top);
    for (size_t t = 0; t < count; t += n) {
        const vector under_top = hn::Sub(hn::LoadU(d, scores + t), top);
        const vector weight = exponential(hn::Mul(under_top, hn::Set(d, scale)));
        hn::StoreU(weight, d, scores + t);
        sum = hn::Add(sum, weight);
    }
    return hn::GetLane(hn::SumOfLanes(d, sum));
}

void exponential_impl(float* values, size_t count)
{
    for (size_t i = 0; i < count; i += n)
        hn::StoreU(exponential(hn::LoadU(d, values + i)), d, values + i);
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

void tanh_impl(float* values, size_t count)
{
    for (size_t i = 0; i < count; i += n)
        hn::StoreU(hn::Tanh(d, hn::LoadU(d, values + i)), d, values + i);
}

void inverse_sinh_impl(float* values, size_t count)
{
    for (size_t i = 0; i < count; i += n)
        hn::StoreU(hn::Asinh(d, hn::LoadU(d, values + i)), d, values + i);
}

size_t place_of_greatest_impl(const float* values, size_t count)
{
    // The last vector overlaps the one before it.
    const auto start = [=](size_t i) { return std::min(i, count - n); };
    vector top = hn::LoadU(d, values);
    for (size_t i = n; i < count; i += n)
        top = hn::Max(top, hn::LoadU(d, values + start(i)));
    top = hn::MaxOfLanes(d, top);
    for (size_t i = 0; i < count; i += n) {
        const intptr_t lane = hn::FindFirstTrue(d, hn::Eq(hn::LoadU(d, values + start(i)), top));
        if (lane >= 0)
            return start(i) + lane;
    }
    return 0;
}

const char* target_impl()
{
    return hwy::TargetName(HWY_TARGET);
}
size_t lanes_impl()
{
    return n;
}

} // namespace HWY_NAMESPACE
} // namespace gr::cardiosep::kernels::simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::cardiosep::kernels::simd {

HWY_EXPORT(target_impl);
HWY_EXPORT(lanes_impl);
HWY_EXPORT(multiply_add_impl);
HWY_EXPORT(weigh_impl);
HWY_EXPORT(exponential_impl);
HWY_EXPORT(logarithm_impl);
HWY_EXPORT(sigmoid_impl);
HWY_EXPORT(tanh_impl);
HWY_EXPORT(inverse_sinh_impl);
HWY_EXPORT(place_of_greatest_impl);

const char* target()
{
    return HWY_DYNAMIC_DISPATCH(target_impl)();
}
size_t lanes()
{
    return HWY_DYNAMIC_DISPATCH(lanes_impl)();
}

void multiply_add(const product& job)
{
    HWY_DYNAMIC_DISPATCH(multiply_add_impl)(job);
}

float weigh(float* scores, size_t count, float scale)
{
    return HWY_DYNAMIC_DISPATCH(weigh_impl)(scores, count, scale);
}

void exponential(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(exponential_impl)(values, count);
}

size_t place_of_greatest(const float* values, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(place_of_greatest_impl)(values, count);
}

void logarithm(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(logarithm_impl)(values, count);
}

void sigmoid(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(sigmoid_impl)(values, count);
}

void tanh(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(tanh_impl)(values, count);
}

void inverse_sinh(float* values, size_t count)
{
    HWY_DYNAMIC_DISPATCH(inverse_sinh_impl)(values, count);
}

} // namespace gr::cardiosep::kernels::simd
#endif
