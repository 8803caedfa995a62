#include "sliding_nmf.h"

#include "kernels/common/sums.h"
#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr int iterations_on_new_frames = 10;
constexpr float revival = 1e-4f; // a multiplicative update cannot lift a value from zero

} // namespace

sliding_nmf::sliding_nmf(size_t bins, size_t window, size_t rank, const nmf_options& options)
    : d_bins(bins), d_limit(window), d_options(options)
{
    d_model.rank = d_newest.rank = rank;
}

float* sliding_nmf::append()
{
    d_window.keep_last((d_limit - 1) * d_bins);
    d_fresh++;
    return d_window.grow(d_bins);
}

bool sliding_nmf::fit()
{
    const size_t count = d_window.size();
    const size_t kept = frames() - std::min(d_fresh, frames());
    const double mean =
        vectorised([&] { return sum_of(d_window.data(), count); }) / std::max<size_t>(count, 1);
    const double previous_mean = d_mean;
    d_fresh = 0;
    d_mean = mean > 1e-30 ? mean : 0;
    if (d_mean == 0)
        return false;

    d_scaled.resize(count);
    const float scale = 1 / mean;
    for (size_t i = 0; i < count; i++)
        d_scaled[i] = d_window[i] * scale;
    const spectrogram data{d_scaled.data(), frames(), d_bins};

    // After a leap in level the old bases describe another sound.
    const double gain = previous_mean / mean;
    nmf_options options = d_options;
    if (options.tolerance > 0 && gain > 0.1 && gain < 10) {
        carry_over(data, kept, gain);
    } else {
        d_start(data, d_model, *options.backend);
        options.tolerance = 0;
    }
    d_solver.solve(data, d_model, options);
    return true;
}

void sliding_nmf::carry_over(const spectrogram& data, size_t kept, float gain)
{
    const size_t rank = d_model.rank;
    auto& activations = d_model.activations;
    activations.erase(activations.begin(), activations.end() - kept * rank);
    // Bases go back to a mean of 1, or sparsity would inflate them without end.
    for (size_t k = 0; k < rank; k++) {
        float* const basis = &d_model.bases[k * d_bins];
        const float mean = sum_of(basis, d_bins) / d_bins + 1e-20f;
        for (size_t f = 0; f < d_bins; f++)
            basis[f] = std::max(basis[f] / mean, revival);
        for (size_t t = 0; t < kept; t++)
            activations[t * rank + k] = std::max(activations[t * rank + k] * mean * gain, revival);
    }

    const spectrogram newest{data.values + kept * d_bins, data.frames - kept, d_bins};
    d_newest.bases = d_model.bases;
    d_newest.activations.assign(newest.frames * rank, 1.0f / rank);
    d_solver.solve(newest, d_newest, {iterations_on_new_frames, d_options.sparsity, 0, false, 1});
    activations.insert(activations.end(), d_newest.activations.begin(), d_newest.activations.end());
}

} // namespace gr::cardiosep::kernels
