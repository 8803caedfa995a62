#include "stretched_cycle.h"

#include "kernels/common/sums.h"
#include "kernels/common/vectorised.h"

#include <cmath>
#include <functional>
#include <limits>

namespace gr::cardiosep::kernels {

namespace {

constexpr float depth = 1e-9f; // of the loudest cell; what lies under it is rounding

//! Gives each cell from `first` on the mean power of its share of a phase.
template <size_t Cells>
void stretch(
    const band_frame* frames, double start, double end, size_t first, stretched_cycle& cycle)
{
    const double width = (end - start) / Cells;
    int next[Cells];   // frame
    float left[Cells]; // of the cell, as a share of it
    const float whole = 1 / width;
    float shares[Cells];
    for (int cell = 0; cell < int(Cells); cell++) {
        const double from = start + 0.5 + cell * width; // frame t covers t - 0.5 to t + 0.5
        next[cell] = from;
        shares[cell] = std::min((next[cell] + 1 - from) / width, 1.0);
        left[cell] = 1 - shares[cell];
    }
    band_values* const powers = &cycle.levels[first];
    for (size_t cell = 0; cell < Cells; cell++)
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++)
            powers[cell][band] = shares[cell] * frames[next[cell]].power[band];
    // As many frames for each cell, though the last may have no share: a branch would cost more.
    for (int later = 1; later < width + 1; later++) {
#pragma omp simd
        for (size_t cell = 0; cell < Cells; cell++) {
            shares[cell] = left[cell] < whole ? left[cell] : whole;
            left[cell] -= shares[cell];
        }
        for (size_t cell = 0; cell < Cells; cell++)
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++)
                powers[cell][band] += shares[cell] * frames[next[cell] + later].power[band];
    }

    const auto has_loss = [&](double from, double to) {
        bool is_lost = false;
        for (int t = from + 0.5, last = std::ceil(to - 0.5); t <= last; t++)
            is_lost |= frames[t].is_lost;
        return is_lost;
    };
    std::fill_n(cycle.is_lost + first, Cells, false);
    if (has_loss(start, end))
        for (size_t cell = 0; cell < Cells; cell++)
            cycle.is_lost[first + cell] =
                has_loss(start + cell * width, start + (cell + 1) * width);
}

void take_levels(stretched_cycle& cycle, float loudest)
{
    float* const values = reinterpret_cast<float*>(&cycle.levels);
    const float scale = 1 / loudest;
    for (size_t i = 0; i < cycle_cells * murmur_bands; i++)
        values[i] = values[i] * scale + depth;
    simd::logarithm(values, cycle_cells * murmur_bands);

    float is_heard[cycle_cells];
    std::transform(cycle.is_lost, cycle.is_lost + cycle_cells, is_heard, std::logical_not());
    const float heard = std::count(cycle.is_lost, cycle.is_lost + cycle_cells, false);
#pragma omp simd
    for (size_t band = 0; band < murmur_bands; band++) {
        float sum = 0;
#pragma GCC unroll 40
        for (size_t cell = 0; cell < cycle_cells; cell++)
            sum += is_heard[cell] * cycle.levels[cell][band];
        cycle.mean[band] = sum / (heard > 0 ? heard : 1);
        cycle.weight[band] = -cycle.mean[band];
    }
    simd::exponential(cycle.weight.data(), murmur_bands);
}

float distance(const stretched_cycle& one, const stretched_cycle& other)
{
    const float *const a = one.levels[0].data(), *const b = other.levels[0].data();
    return sum_over<float>(cycle_cells * murmur_bands,
                           [=](size_t i) { return std::abs(a[i] - b[i]); });
}

} // namespace

const stretched_cycle*
stretched(const band_frame* frames, const std::vector<cycle_marks>& cycles, double longest)
{
    thread_local std::vector<stretched_cycle> all(most_cycles);
    vectorised([&] {
        float loudest = std::numeric_limits<float>::min();
        for (size_t beat = 0; beat < cycles.size(); beat++) {
            const auto& [s1, s2, next_s1] = cycles[beat];
            stretch<systole_cells>(frames, s1, s2, 0, all[beat]);
            stretch<diastole_cells>(frames, s2, next_s1, systole_cells, all[beat]);
            const float* const powers = all[beat].levels[0].data();
            if (cycles[beat].length() <= longest)
                loudest = std::max(
                    loudest, powers[simd::place_of_greatest(powers, cycle_cells * murmur_bands)]);
        }
        for (size_t beat = 0; beat < cycles.size(); beat++)
            take_levels(all[beat], loudest);
    });
    return all.data();
}

double alternation_of(const stretched_cycle* all, const std::vector<cycle_marks>& cycles)
{
    return vectorised([&] {
        double to_next = 0, to_next_but_one = 0;
        for (size_t beat = 2; beat < cycles.size(); beat++)
            if (cycles[beat - 2].next_s1 == cycles[beat - 1].s1 &&
                cycles[beat - 1].next_s1 == cycles[beat].s1) {
                to_next += distance(all[beat - 2], all[beat - 1]);
                to_next_but_one += distance(all[beat - 2], all[beat]);
            }
        return to_next > 0 ? to_next / to_next_but_one : 0;
    });
}

} // namespace gr::cardiosep::kernels
