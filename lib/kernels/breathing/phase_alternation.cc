#include "phase_alternation.h"

#include "kernels/common/denormals.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr float memory = 300, mean_memory = 60, smoothing = 3; // in steps
constexpr float widest_swing = 2;                              // standard deviations
constexpr double tolerance = 0.05, clearly_better = 0.2;
constexpr float fewest_steps = 200; // over a few breaths, any two may differ by chance

} // namespace

phase_alternation::phase_alternation() : d_timbre(memory) {}

void phase_alternation::push(const breath_step& step)
{
    const flush_denormals here;
    std::array<float, slopes> swings{};
    d_steps = std::min(d_steps + !step.lost, memory);
    for (size_t k = 0; k < slopes && !step.lost; k++) {
        const float slope = std::log(step.level[k + 2] / step.level[k]);
        d_mean[k] += (slope - d_mean[k]) / std::min(d_steps, mean_memory);
        d_smooth[k] += (slope - d_mean[k] - d_smooth[k]) / smoothing;
        d_variance[k] += (d_smooth[k] * d_smooth[k] - d_variance[k]) / d_steps;
        swings[k] =
            std::clamp(d_smooth[k] / std::sqrt(d_variance[k] + 1e-6f), -widest_swing, widest_swing);
    }
    d_timbre.push(swings);
}

bool phase_alternation::is_double(double breaths_per_min) const
{
    const double period = 60 * breath_steps_per_second / breaths_per_min;
    const auto repeat = [&](double lag) {
        return d_timbre.highest(lag * (1 - tolerance) - 0.5, lag * (1 + tolerance) + 0.5);
    };
    return d_steps >= fewest_steps && 2 * period * (1 + tolerance) + 2 < lags &&
           repeat(2 * period) > repeat(period) + clearly_better;
}

} // namespace gr::cardiosep::kernels
