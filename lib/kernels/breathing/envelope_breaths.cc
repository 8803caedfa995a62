#include "envelope_breaths.h"

#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

// In steps of 0.1 s. The paper gives none of these.
constexpr size_t window = 300;
constexpr long smoothing = 4, reach = 7; // to either side; peaks are at least 0.75 s apart
constexpr float near_median = 0.25f;

} // namespace

void envelope_breaths::push(const breath_step& step)
{
    d_power.keep_last(window - 1);
    d_power.push(step.lost && !d_power.empty() ? d_power[d_power.size() - 1] : step.middle_power);
}

void envelope_breaths::find_peaks()
{
    const long count = d_power.size();
    d_envelope.assign(count, 0);
    for (long t = 0; t < count; t++)
        for (long k = -smoothing; k <= smoothing; k++)
            d_envelope[t] += (smoothing + 1 - std::abs(k)) *
                             std::sqrt(d_power[std::clamp(t + k, 0L, count - 1)]);
    const float mean = std::accumulate(d_envelope.begin(), d_envelope.end(), 0.0) / count;
    d_intervals.clear();
    d_intervals.reserve(window / reach);
    for (long t = 1, last = 0; t + 1 < count; t++) {
        const auto here = d_envelope.begin() + t;
        if (*here > mean && here == std::max_element(here - std::min(t, reach),
                                                     here + std::min(reach + 1, count - t))) {
            if (last > 0)
                d_intervals.push_back(t - last);
            last = t;
        }
    }
}

rate_reading envelope_breaths::read()
{
    find_peaks();
    if (d_intervals.size() < 2)
        return {0, 0, reasons::no_breathing};
    std::sort(d_intervals.begin(), d_intervals.end());
    const float median = d_intervals[d_intervals.size() / 2];
    const double count = d_intervals.size();
    const auto near = std::count_if(d_intervals.begin(), d_intervals.end(), [=](float interval) {
        return std::abs(interval / median - 1) <= near_median;
    });
    const double steps = std::accumulate(d_intervals.begin(), d_intervals.end(), 0.0);
    return {60 * breath_steps_per_second * count / steps, near / count};
}

} // namespace gr::cardiosep::kernels
