#include "nmf.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

template <typename Task>
void for_each_tile(size_t tiles, const nmf_options& options, Task task)
{
    if (options.threads == 1) { // even an idle OpenMP team is allocated on each entry
        for (size_t tile = 0; tile < tiles; tile++)
            task(tile);
        return;
    }
    options.backend->for_each(tiles, options.threads, [&](size_t tile) {
        const flush_denormals in_worker;
        task(tile);
    });
}

void copy_rows(simd::rows_of<const float> from,
               simd::rows_of<float> to,
               size_t rows,
               size_t columns)
{
    for (size_t row = 0; row < rows; row++)
        std::copy_n(from[row], columns, to[row]);
}

//! A matrix of `rows` by `columns`, with one step of 1, and its place in tiles of `height` rows.
struct tiling {
    size_t rows, columns, row_step, column_step, height, width;

    //! Calls `copy(plain, tiled, columns)` with the start and the width of each tile.
    template <typename Copy>
    void each(const nmf_options& options, Copy copy) const
    {
        for_each_tile((columns + width - 1) / width, options, [&](size_t tile) {
            const size_t first = tile * width;
            copy(first * column_step, first * height, std::min(width, columns - first));
        });
    }

    void pack(const float* from, simd::floats& tiles, const nmf_options& options = {}) const
    {
        tiles.resize(simd::round_up(columns, width) * height);
        each(options, [&](size_t plain, size_t tiled, size_t count) {
            float* const tile = &tiles[tiled];
            const size_t filled = count == width ? rows : 0;
            std::memset(tile + filled * width, 0, (height - filled) * width * sizeof(float));
            if (column_step == 1)
                copy_rows({from + plain, row_step}, {tile, width}, rows, count);
            else
                simd::transpose({from + plain, column_step}, {tile, width}, count, rows);
        });
    }

    void unpack(const simd::floats& tiles, float* to) const
    {
        each({}, [&](size_t plain, size_t tiled, size_t count) {
            if (column_step == 1)
                copy_rows({&tiles[tiled], width}, {to + plain, row_step}, rows, count);
            else
                simd::transpose({&tiles[tiled], width}, {to + plain, column_step}, rows, count);
        });
    }
};

} // namespace

void factors::model(size_t frame, const float* weights, float* out) const
{
    const size_t count = bins();
    std::fill_n(out, count, 0.0f);
    for (size_t k = 0; k < rank; k++) {
        const float gain = weights[k] * activations[frame * rank + k];
        const float* const basis = &bases[k * count];
        if (gain > 0)
            for (size_t f = 0; f < count; f++)
                out[f] += gain * basis[f];
    }
}

int nmf_solver::solve(const spectrogram& data, factors& model, const nmf_options& options)
{
    const size_t rank = in_range("rank", model.rank, 1, simd::max_rank);
    if (model.bases.size() != rank * data.bins || model.activations.size() != rank * data.frames)
        throw std::invalid_argument("the factors' sizes do not match the spectrogram's");

    d_width = simd::tile_width();
    d_rank = simd::round_up(rank, 4);
    const auto resize = [&](side& part, size_t length) {
        part.length = length;
        part.tiles = (length + d_width - 1) / d_width;
        part.changes.resize(part.tiles);
    };
    resize(d_bases, data.bins);
    resize(d_activations, data.frames);

    const size_t bins = data.bins, frames = data.frames;
    const tiling bases{rank, bins, bins, 1, d_rank, d_width};
    const tiling activations{rank, frames, 1, rank, d_rank, d_width};
    bases.pack(model.bases.data(), d_bases.factor);
    activations.pack(model.activations.data(), d_activations.factor);
    tiling{bins, frames, 1, bins, simd::round_up(bins, 4), d_width}.pack(
        data.values, d_activations.data, options);
    if (options.update_bases)
        tiling{frames, bins, bins, 1, simd::round_up(frames, 4), d_width}.pack(
            data.values, d_bases.data, options);

    int made = 0;
    while (made < options.iterations) {
        if (options.update_bases)
            update(d_bases, d_activations, 0, options);
        update(d_activations, d_bases, options.sparsity, options);
        made++;
        if (options.tolerance > 0 && has_settled(options.tolerance))
            break;
    }
    if (options.update_bases)
        bases.unpack(d_bases.factor, model.bases.data());
    activations.unpack(d_activations.factor, model.activations.data());
    return made;
}

void nmf_solver::update(side& updated,
                        const side& fixed,
                        float sparsity,
                        const nmf_options& options)
{
    const flush_denormals here;
    float scale[simd::max_rank];
    simd::component_sums(fixed.factor.data(), fixed.tiles, d_rank, scale);
    for (size_t k = 0; k < d_rank; k++)
        scale[k] = 1 / (scale[k] + sparsity + simd::model_floor);

    const size_t rows = simd::round_up(fixed.length, 4);
    // No sum crosses tiles, so any number of threads gives the same bits.
    for_each_tile(updated.tiles, options, [&](size_t tile) {
        const size_t first = tile * d_width;
        updated.changes[tile] = simd::update({&updated.factor[first * d_rank],
                                              std::min(d_width, updated.length - first),
                                              fixed.factor.data(),
                                              rows,
                                              d_rank,
                                              updated.data.data() + first * rows,
                                              scale});
    });
}

bool nmf_solver::has_settled(float tolerance) const
{
    float sums[simd::max_rank];
    simd::component_sums(d_activations.factor.data(), d_activations.tiles, d_rank, sums);
    const auto& changes = d_activations.changes;
    return std::accumulate(changes.begin(), changes.end(), 0.0) <=
           tolerance * std::accumulate(sums, sums + d_rank, 0.0);
}

float low_band_share(const float* basis, size_t bins, size_t low_bins)
{
    double low = 0, all = 0;
    for (size_t f = 0; f < bins; f++) {
        all += double(basis[f]) * basis[f];
        if (f < low_bins)
            low = all;
    }
    return all > 0 ? low / all : 0;
}

} // namespace gr::cardiosep::kernels
