#include "murmur_network.h"

#include "kernels/common/vectorised.h"
#include "murmur_features.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t groups = murmur_model::groups;
// The logit's scale and offset, fitted to people whom the network had not heard.
constexpr double calibrated_scale = 0.86, calibrated_offset = 0.32;

//! Shared by the streams of a thread, so that none allocates.
struct workspace {
    simd::floats by_group, by_cell, wrapped, pooled, heads;
};

double logistic(double logit)
{
    return 1 / (1 + std::exp(-logit));
}

float* sized(simd::floats& values, size_t count)
{
    values.resize(count);
    return values.data();
}

//! A residual convolution in which the last row is followed by the first.
void convolve_round(const dense_layer& taps,
                    size_t dilation,
                    simd::floats& rows,
                    simd::floats& wrapped)
{
    const size_t margin = dilation * taps.stride;
    wrapped.assign(rows.end() - margin, rows.end());
    wrapped.insert(wrapped.end(), rows.begin(), rows.end());
    wrapped.insert(wrapped.end(), rows.begin(), rows.begin() + margin);
    taps.convolve_residual(wrapped.data(), dilation, rows.size() / taps.stride, rows.data());
}

void hear_bands(const murmur_model& model, const murmur_features& given, workspace& work)
{
    constexpr size_t channels = murmur_model::band_channels; // a whole number of vectors
    float* const hidden = sized(work.by_group, cycle_cells * groups * channels);
    float* const context = sized(work.by_cell, cycle_cells * channels);
    model.stem_context.apply(given.context[0], model.context, cycle_cells, context);
    for (size_t cell = 0; cell < cycle_cells; cell++) {
        float* row = hidden + cell * groups * channels;
        model.stem.apply(given.values[cell][0], 2 * model.features, groups, row);
        for (size_t group = 0; group < groups; group++, row += channels)
#pragma omp simd
            for (size_t c = 0; c < channels; c++) {
                const float sum =
                    row[c] + model.group_bias[group * channels + c] + context[cell * channels + c];
                row[c] = sum > 0 ? sum : 0;
            }
    }
    convolve_round(model.band_layer, model.band_dilation * groups, work.by_group, work.wrapped);
}

//! For each cell: the means of the low, middle and high groups, the greatest of all, the context.
void pool_bands(const murmur_model& model, const murmur_features& given, workspace& work)
{
    constexpr size_t channels = murmur_model::band_channels;
    sized(work.pooled, cycle_cells * model.merge.inputs);
    for (size_t cell = 0; cell < cycle_cells; cell++) {
        float* const pooled = &work.pooled[cell * model.merge.inputs];
        const float* const rows = &work.by_group[cell * groups * channels];
#pragma omp simd
        for (size_t c = 0; c < channels; c++) {
            const auto of = [&](size_t group) { return rows[group * channels + c]; };
            pooled[c] = (of(0) + of(1)) / 2;
            pooled[channels + c] = (of(2) + of(3) + of(4)) / 3;
            pooled[2 * channels + c] = (of(5) + of(6) + of(7)) / 3;
            float greatest = 0;
#pragma GCC unroll 8
            for (size_t group = 0; group < groups; group++)
                greatest = of(group) > greatest ? of(group) : greatest;
            pooled[3 * channels + c] = greatest;
        }
        std::copy_n(given.context[cell], model.context, pooled + 4 * channels);
    }
}

void hear_cycle(const murmur_model& model, workspace& work)
{
    model.merge.apply_rectified(work.pooled.data(),
                                model.merge.inputs,
                                cycle_cells,
                                sized(work.by_cell, cycle_cells * model.merge.stride));
    for (size_t layer = 0; layer < std::size(model.layers); layer++)
        convolve_round(model.layers[layer], model.dilations[layer], work.by_cell, work.wrapped);
}

} // namespace

murmur_opinion judge(const murmur_model& model, const typical_cycle& typical)
{
    thread_local workspace work;
    const murmur_features given(typical);
    vectorised([&] {
        hear_bands(model, given, work);
        pool_bands(model, given, work);
        hear_cycle(model, work);
    });

    murmur_opinion opinion;
    const size_t stride = model.merge.stride;
    float* const heads = sized(work.heads, cycle_cells * model.cell_head.stride);
    model.cell_head.apply(work.by_cell.data(), stride, cycle_cells, heads);
    alignas(64) float logits[simd::round_up(cycle_cells, 16)] = {};
    for (size_t cell = 0; cell < cycle_cells; cell++)
        logits[cell] = heads[cell * model.cell_head.stride];
    simd::sigmoid(logits, std::size(logits));
    std::copy_n(logits, cycle_cells, opinion.sounding.begin());
    float by_phase[2][murmur_model::channels] = {};
    vectorised([&] {
        for (size_t cell = 0; cell < cycle_cells; cell++) {
            const bool in_diastole = cell >= systole_cells;
            const float share = 1.0f / (in_diastole ? diastole_cells : systole_cells);
#pragma omp simd
            for (size_t c = 0; c < murmur_model::channels; c++)
                by_phase[in_diastole][c] += work.by_cell[cell * stride + c] * share;
        }
    });
    model.head.apply(by_phase[0], 0, 1, heads);
    opinion.likelihood = logistic(calibrated_scale * heads[0] + calibrated_offset);
    opinion.timing =
        murmur_timing(std::max_element(heads + 1, heads + 1 + murmur_timings) - (heads + 1));
    return opinion;
}

} // namespace gr::cardiosep::kernels
