#include "burst_meter.h"

#include "kernels/common/checks.h"
#include "kernels/common/sums.h"
#include "kernels/common/vectorised.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double ripple = 0.6;
constexpr double tallest = 5;

} // namespace

double energy_about_mean(const float* samples, std::size_t count)
{
    return vectorised([=] {
        const auto audio = [=](std::size_t n) { return is_audio(samples[n]) ? samples[n] : 0; };
        const double sum = sum_over<float>(count, audio);
        const float squares =
            sum_over<float>(count, [=](std::size_t n) { return audio(n) * audio(n); });
        return std::max(squares - sum * sum / count, 1e-30);
    });
}

float burst_meter::push(double frame)
{
    d_energies[d_frames++ % d_energies.size()] = frame + d_last_frame;
    d_last_frame = frame;
    if (d_frames < d_energies.size())
        return 0;

    const std::size_t middle = d_energies.size() / 2;
    const double centre = d_energies[(d_frames + middle) % d_energies.size()];
    // Sorting by minimum and maximum has no branches, which makes it the quickest for so few.
    auto sorted = d_energies;
#pragma GCC unroll 8
    for (std::size_t settled = 0; settled <= middle; settled++)
#pragma GCC unroll 8
        for (std::size_t i = settled + 1; i < sorted.size(); i++) {
            const double one = sorted[settled], other = sorted[i];
            sorted[settled] = one < other ? one : other;
            sorted[i] = one > other ? one : other;
        }
    return static_cast<float>(std::clamp(std::log(centre / sorted[middle]) - ripple, 0.0, tallest));
}

} // namespace gr::cardiosep::kernels
