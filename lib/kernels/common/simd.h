#pragma once

#include <cstddef>
#include <cstdint>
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

constexpr size_t round_up(size_t count, size_t step)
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

//! Scratch space, whose values mean nothing. It only ever grows.
inline float* at_least(floats& space, size_t count)
{
    if (space.size() < count)
        space.resize(count + count / 8);
    return space.data();
}

//! Rows that are `stride` apart. With a stride of 0 they are all the same one, as a bias is.
template <typename Value>
struct rows_of {
    Value* values;
    size_t stride;

    Value* operator[](size_t row) const { return values + row * stride; }
};

//! out = start + a b, where a is rows by depth, and b depth by columns.
struct product {
    rows_of<const float> a, b, start; //!< the start may be null, or the same as `out`
    rows_of<float> out;
    size_t rows, depth, columns; //!< the columns are a multiple of lanes()
    bool rectifies = false;      //!< what is negative becomes 0
};

//! A row of the result is the same however many rows are computed with it.
void multiply_add(const product& job);

//! A number from -16 to 16 in 16 bits. Most processors multiply twice as many of them as of floats.
using fixed = int16_t;
constexpr float fixed_one = 2048;

//! Rounds, and clips what is out of range. The values are finite, and the columns a multiple of 16.
void to_fixed(rows_of<const float> from, rows_of<fixed> to, size_t rows, size_t columns);

/*!
 * Likewise, but each row in the finest step that keeps its Euclidean length within 15 bits. Writes
 * those steps. There are at most 1024 columns.
 */
void to_scaled(rows_of<const float> from, fixed* to, size_t rows, size_t columns, float* steps);

//! bias + scale (in weights)
struct fixed_product {
    rows_of<const fixed> in;
    const uint32_t* places;      //!< in a row of `in`: of each pair of neighbours that is used
    const int16_t* weights;      //!< by pair and column, two each. No sum may pass 31 bits
    const float *scale, *bias;   //!< by column; the bias is a plain number
    size_t rows, pairs, columns; //!< the rows are a multiple of 8, and the columns of 16
};

//! From fixed numbers to fixed numbers, of which the negative become 0.
void multiply_rectified(const fixed_product& job, fixed* out);
//! From what to_scaled() wrote to floats.
void multiply_scaled(const fixed_product& job, const float* steps, float* out);

//! Turns scores into the weights of the softmax of `scale` times them, and returns their sum.
float weigh(float* scores, size_t count, float scale);

//! In place. Here and above, `count` is a multiple of lanes(); the logarithm needs positive, finite
//! values.
void logarithm(float* values, size_t count);
void exponential(float* values, size_t count);
void sigmoid(float* values, size_t count);
void tanh(float* values, size_t count);
void inverse_sinh(float* values, size_t count);

//! The first place of the greatest value, or 0 if that is NaN. `count` is at least lanes().
size_t place_of_greatest(const float* values, size_t count);

constexpr size_t most_sorted = 40;
//! Sorts each column, the lowest value first. None is NaN, and the columns are a multiple of 16.
void sort_columns(float* rows, size_t count, size_t columns);

//! `rows` and `columns` are those of `from`.
void transpose(rows_of<const float> from, rows_of<float> to, size_t rows, size_t columns);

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
