#include "envelope_witness.h"

#include "kernels/guide/cardiac_states.h"
#include "lagged_product.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t shortest_period = 15, longest_period = 135; // frames
constexpr float plain = 0.45f, clearly_less = 0.35f, borne_out = 0.38f;
constexpr double bonus = 0.25;

//! From S1 to S2 in a usual heart, in frames.
double usual_systole(double period)
{
    return 0.34 * std::pow(period / guide_frame_rate, 0.6) * guide_frame_rate;
}

} // namespace

void envelope_witness::correlate(const float* energy, size_t frames)
{
    d_envelope.resize(frames);
    std::transform(
        energy, energy + frames, d_envelope.begin(), [](float e) { return std::sqrt(e); });
    const float mean = std::accumulate(d_envelope.begin(), d_envelope.end(), 0.0f) / frames;
    for (float& level : d_envelope)
        level = level / (mean + 1e-30f) - 1;
    const float whole = lagged_product(d_envelope, d_envelope, 0) + 1e-9f;
    d_likeness.resize(longest_period + 1);
    for (size_t lag = 0; lag <= longest_period; lag++)
        d_likeness[lag] = lagged_product(d_envelope, d_envelope, lag) / whole;
}

float envelope_witness::highest(double from, double to) const
{
    const size_t first = std::min<size_t>(from, longest_period);
    return *std::max_element(d_likeness.begin() + first,
                             d_likeness.begin() + std::min<size_t>(to, longest_period) + 1);
}

rate_reading envelope_witness::judge(const claim& tracked, const float* energy, size_t frames)
{
    correlate(energy, frames);
    const float own = near(tracked.period), half = near(tracked.period / 2);
    // A single swell, as when a microphone starts, is like itself at every short lag.
    const auto dip =
        std::find_if(d_likeness.begin(), d_likeness.end(), [](float each) { return each < 0; });
    const float best =
        highest(std::max<size_t>(shortest_period, dip - d_likeness.begin()), longest_period);
    // S1 to S2 at this rate may be S1 to S1 at twice the rate.
    const bool may_be_half = half > plain && half > 0.85f * own &&
                             tracked.systole > 0.44 * tracked.period &&
                             tracked.systole > 1.25 * usual_systole(tracked.period);
    const bool has_another_period = best > plain && own < best - clearly_less;
    if (may_be_half || (has_another_period && near(2 * tracked.period) > plain))
        return {0, 0, reasons::half_or_whole};
    if (has_another_period)
        return {0, 0, reasons::too_noisy};

    rate_reading reading = tracked.reading;
    if (tracked.has_sounds && own > borne_out && own > 0.9f * best && half < 0.6f * own)
        reading.confidence = std::max(reading.confidence, std::min(own + bonus, 0.8));
    return reading;
}

} // namespace gr::cardiosep::kernels
