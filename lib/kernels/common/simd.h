#pragma once

#include <cstddef>
#include <new>
#include <vector>

//! The tuned inner loops. The instruction set is chosen at run time; reference.h has plain twins.
namespace gr::cardiosep::kernels::simd {

//! The instruction set in use, such as "AVX2".
const char* target();
//! Floats in a vector.
size_t lanes();
//! Columns in a tile: a multiple of 4 and of lanes().
size_t tile_width();

inline size_t round_up(size_t count, size_t step)
{
    return (count + step - 1) / step * step;
}

template <typename T>
struct cache_aligned {
    using value_type = T;
    static constexpr std::align_val_t line{64};
    cache_aligned() = default;
    template <typename U>
    cache_aligned(const cache_aligned<U>&)
    {
    }
    T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), line)); }
    void deallocate(T* items, size_t) { operator delete(items, line); }
    bool operator==(const cache_aligned&) const { return true; }
    bool operator!=(const cache_aligned&) const { return false; }
};
using floats = std::vector<float, cache_aligned<float>>;

/*!
 * c += a b, row-major. b is depth by columns and c rows by columns, both dense, with columns a
 * multiple of lanes(). A row of c is the same however many rows are computed with it.
 */
void multiply_add(const float* a,
                  size_t a_stride,
                  size_t rows,
                  size_t depth,
                  const float* b,
                  size_t columns,
                  float* c);

//! A convolution of three taps over time, with a skip connection round it.
struct residual_layer {
    const float *weights, *bias; //!< weights are three matrices of channels by stride
    size_t channels, stride;     //!< a frame has `stride` floats, a multiple of lanes()
    size_t dilation, skipped;    //!< in frames after the oldest tap's
};

//! out[t] = in[t + skipped] + max(0, bias + the sum over taps k of in[t + k dilation] weights[k])
void convolve(const residual_layer& layer, const float* in, size_t frames, float* out);

//! Past frames to attend to. `count` and `value_size` are multiples of 16.
struct memory {
    const float* keys;   //!< key_size rows, each along time
    const float* values; //!< count rows
    size_t count, key_size, key_stride, value_size, value_stride;
};
constexpr size_t max_memory = 1024;

//! The mean of the values, weighted by the softmax of query . key / sqrt(key_size).
void attend(const float* query, const memory& past, float* out);

//! In place. `count` is a multiple of lanes(); the logarithm needs positive, finite values.
void logarithm(float* values, size_t count);
void sigmoid(float* values, size_t count);

//! Added to the model before the data is divided by it.
constexpr float model_floor = 1e-12f;
constexpr size_t max_rank = 128;

/*!
 * One multiplicative KL update of one tile of a factor.
 *
 * A factor is stored as tiles of rank by tile_width(), zero where it is padded. Rank and rows are
 * multiples of 4.
 */
struct kl_tile {
    float* updated;
    size_t columns;     //!< of this tile that are in use
    const float* fixed; //!< all tiles of the other factor
    size_t rows;        //!< the other factor's length
    size_t rank;
    const float* data;  //!< rows by tile_width()
    const float* scale; //!< for each component, one over the update's denominator
};

//! Returns the sum of the absolute changes.
float update(const kl_tile& tile);

//! Sums each component of a factor of `tiles` tiles.
void component_sums(const float* factor, size_t tiles, size_t rank, float* sums);

} // namespace gr::cardiosep::kernels::simd
