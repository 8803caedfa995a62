#include "typical_cycle.h"

#include "kernels/common/vectorised.h"
#include "stretched_cycle.h"

namespace gr::cardiosep::kernels {

namespace {

//! One cell of each beat: its levels, and then its contrasts.
using cell_values = std::array<float, 2 * murmur_bands>;
static_assert(most_cycles <= simd::most_sorted && cycle_cells <= simd::most_sorted);

bool fold_cell(const stretched_cycle* const* cycles, size_t cell, typical_cycle& typical)
{
    alignas(64) cell_values beats[most_cycles];
    band_values sum{}, weights{};
    size_t heard = 0;
    for (size_t beat = 0; beat < typical.beats; beat++) {
        const stretched_cycle& cycle = *cycles[beat];
        if (cycle.is_lost[cell])
            continue;
        cell_values& values = beats[heard++];
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++) {
            const float level = cycle.levels[cell][band], contrast = level - cycle.mean[band];
            values[band] = level;
            values[murmur_bands + band] = contrast;
            sum[band] += cycle.weight[band] * contrast;
            weights[band] += cycle.weight[band];
        }
    }
    if (heard < fewest_cycles)
        return false;
    simd::sort_columns(beats[0].data(), heard, beats[0].size());
    // The mean between two quantiles scatters less than one quantile does.
    const auto mean_between = [&](size_t first, float low, float high) {
        const float from = low * heard, to = high * heard, per_rank = 1 / (to - from);
        band_values mean{};
        for (int rank = from; rank < to; rank++) {
            const float share =
                (std::min(rank + 1.0f, to) - std::max<float>(rank, from)) * per_rank;
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++)
                mean[band] += share * beats[rank][first + band];
        }
        return mean;
    };
    typical.lower[cell] = mean_between(0, 0.03, 0.38);
    typical.middle[cell] = mean_between(0, 0.28, 0.68);
    typical.upper[cell] = mean_between(0, 0.6, 0.88);
    typical.contrast[cell] = mean_between(murmur_bands, 0.2, 0.75);
    for (size_t band = 0; band < murmur_bands; band++)
        typical.quiet_contrast[cell][band] = sum[band] / weights[band];
    return true;
}

} // namespace

cycle_levels sorted(cycle_levels levels)
{
    simd::sort_columns(levels[0].data(), cycle_cells, murmur_bands);
    return levels;
}

bool fold(const band_frame* frames,
          const std::vector<cycle_marks>& cycles,
          double longest,
          typical_cycle& typical)
{
    const stretched_cycle* const all = stretched(frames, cycles, longest);
    const stretched_cycle* kept[most_cycles];
    double systoles = 0, diastoles = 0;
    typical.beats = 0;
    for (size_t beat = 0; beat < cycles.size(); beat++)
        if (const cycle_marks& marks = cycles[beat]; marks.length() <= longest) {
            kept[typical.beats++] = all + beat;
            systoles += marks.s2 - marks.s1;
            diastoles += marks.next_s1 - marks.s2;
        }
    typical.systole_s = systoles / band_powers::frame_rate / typical.beats;
    typical.diastole_s = diastoles / band_powers::frame_rate / typical.beats;
    typical.alternation = alternation_of(all, cycles);
    return vectorised([&] {
        for (size_t cell = 0; cell < cycle_cells; cell++)
            if (!fold_cell(kept, cell, typical))
                return false;
        return true;
    });
}

} // namespace gr::cardiosep::kernels
