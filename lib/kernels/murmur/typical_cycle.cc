#include "typical_cycle.h"

#include "kernels/common/vectorised.h"
#include "ranking.h"

#include <numeric>
#include <utility>

namespace gr::cardiosep::kernels {

namespace {

constexpr float depth = 1e-9f; // of the loudest cell; what lies under it is rounding
constexpr double much_more_alike = 1.3;

struct alignas(64) stretched_cycle {
    cycle_levels levels;
    band_values mean, weight;
    bool is_lost[cycle_cells];
};

double edge_of(size_t cell, const cycle_marks& marks)
{
    const int after_s2 = cell - systole_cells;
    return marks.s2 + after_s2 * (after_s2 < 0 ? (marks.s2 - marks.s1) / systole_cells
                                               : (marks.next_s1 - marks.s2) / diastole_cells);
}

//! Gives each cell its mean power, and raises `loudest` to it.
void stretch(const band_frame* frames,
             const cycle_marks& marks,
             stretched_cycle& cycle,
             band_values& loudest)
{
    double to = marks.s1 + 0.5; // frame t covers t - 0.5 to t + 0.5
    for (size_t cell = 0; cell < cycle_cells; cell++) {
        const double from = std::exchange(to, edge_of(cell + 1, marks) + 0.5),
                     per_frame = 1 / (to - from);
        band_values power{};
        cycle.is_lost[cell] = false;
        for (int t = from; t < to; t++) {
            const float share = (std::min(t + 1.0, to) - std::max<double>(t, from)) * per_frame;
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++)
                power[band] += share * frames[t].power[band];
            cycle.is_lost[cell] |= frames[t].is_lost;
        }
        cycle.levels[cell] = power;
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++)
            loudest[band] = std::max(loudest[band], power[band]);
    }
}

void take_levels(stretched_cycle& cycle, float loudest)
{
    float* const values = reinterpret_cast<float*>(&cycle.levels);
    const float scale = 1 / loudest;
    for (size_t i = 0; i < cycle_cells * murmur_bands; i++)
        values[i] = values[i] * scale + depth;
    simd::logarithm(values, cycle_cells * murmur_bands);

    const size_t heard = std::count(cycle.is_lost, cycle.is_lost + cycle_cells, false);
    cycle.mean = {};
    for (size_t cell = 0; cell < cycle_cells; cell++)
        if (!cycle.is_lost[cell])
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++)
                cycle.mean[band] += cycle.levels[cell][band] / heard;
    for (size_t band = 0; band < murmur_bands; band++)
        cycle.weight[band] = -cycle.mean[band];
    simd::exponential(cycle.weight.data(), murmur_bands);
}

//! Valid until this thread's next call.
const stretched_cycle* stretched(const band_frame* frames, const std::vector<cycle_marks>& cycles)
{
    thread_local std::vector<stretched_cycle> all(most_cycles);
    band_values loudest;
    loudest.fill(std::numeric_limits<float>::min());
    vectorised([&] {
        for (size_t beat = 0; beat < cycles.size(); beat++)
            stretch(frames, cycles[beat], all[beat], loudest);
        for (size_t beat = 0; beat < cycles.size(); beat++)
            take_levels(all[beat], *std::max_element(loudest.begin(), loudest.end()));
    });
    return all.data();
}

bool fold_cell(const stretched_cycle* cycles, size_t cell, typical_cycle& typical)
{
    ranking<most_cycles> levels, contrasts;
    band_values sum{}, weights{};
    for (const stretched_cycle* cycle = cycles; cycle < cycles + typical.beats; cycle++) {
        if (cycle->is_lost[cell])
            continue;
        band_values contrast;
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++) {
            contrast[band] = cycle->levels[cell][band] - cycle->mean[band];
            sum[band] += cycle->weight[band] * contrast[band];
            weights[band] += cycle->weight[band];
        }
        levels.insert(cycle->levels[cell]);
        contrasts.insert(contrast);
    }
    if (levels.size() < fewest_cycles)
        return false;
    typical.lower[cell] = levels.mean_between(0.03, 0.38);
    typical.middle[cell] = levels.mean_between(0.28, 0.68);
    typical.upper[cell] = levels.mean_between(0.6, 0.88);
    typical.contrast[cell] = contrasts.mean_between(0.2, 0.75);
    for (size_t band = 0; band < murmur_bands; band++)
        typical.quiet_contrast[cell][band] = sum[band] / weights[band];
    return true;
}

double distance(const stretched_cycle& one, const stretched_cycle& other)
{
    band_values sums{};
    for (size_t cell = 0; cell < cycle_cells; cell++)
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++)
            sums[band] += std::abs(one.levels[cell][band] - other.levels[cell][band]);
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

} // namespace

bool fold(const band_frame* frames, const std::vector<cycle_marks>& cycles, typical_cycle& typical)
{
    typical.beats = cycles.size();
    typical.systole_s = typical.diastole_s = 0;
    for (const cycle_marks& marks : cycles) {
        typical.systole_s += (marks.s2 - marks.s1) / band_powers::frame_rate / typical.beats;
        typical.diastole_s += (marks.next_s1 - marks.s2) / band_powers::frame_rate / typical.beats;
    }
    const stretched_cycle* const all = stretched(frames, cycles);
    return vectorised([&] {
        for (size_t cell = 0; cell < cycle_cells; cell++)
            if (!fold_cell(all, cell, typical))
                return false;
        return true;
    });
}

bool alternate(const band_frame* frames, const std::vector<cycle_marks>& cycles)
{
    const stretched_cycle* const all = stretched(frames, cycles);
    double to_next = 0, to_next_but_one = 0;
    for (size_t beat = 2; beat < cycles.size(); beat++)
        if (cycles[beat - 2].next_s1 == cycles[beat - 1].s1 &&
            cycles[beat - 1].next_s1 == cycles[beat].s1) {
            to_next += distance(all[beat - 2], all[beat - 1]);
            to_next_but_one += distance(all[beat - 2], all[beat]);
        }
    return to_next > much_more_alike * to_next_but_one;
}

} // namespace gr::cardiosep::kernels
