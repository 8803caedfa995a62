#include "envelope_witness.h"

#include "correlation.h"
#include "kernels/guide/cardiac_states.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t shortest_period = 15, longest_period = 135; // frames
constexpr float plain = 0.45f, clearly_less = 0.35f, borne_out = 0.38f;
constexpr float loudest_over_mean = 4, very_plain = 0.55f;
constexpr double fewest_periods = 4;
constexpr double bonus = 0.25, shorter_share = 0.88, plain_shorter = 0.35;

//! From S1 to S2 in a usual heart, in frames.
double usual_systole(double period)
{
    return 0.34 * std::pow(period / guide_frame_rate, 0.6) * guide_frame_rate;
}

} // namespace

void envelope_witness::listen(const float* energy, size_t frames)
{
    d_envelope.resize(frames);
    std::transform(
        energy, energy + frames, d_envelope.begin(), [](float e) { return std::sqrt(e); });
    const auto mean = [&] { return float(sum_of(d_envelope.data(), frames) + 1e-30) / frames; };
    // One knock would outweigh all the beats.
    const float loudest = loudest_over_mean * mean();
    for (float& level : d_envelope)
        level = std::min(level, loudest);
    const float usual = mean();
    for (float& level : d_envelope)
        level = level / usual - 1;
    const float whole = correlation_at(d_envelope, d_envelope, 0) + 1e-9f;
    d_autocorrelation.resize(longest_period + 1);
    for (size_t lag = 0; lag <= longest_period; lag++)
        d_autocorrelation[lag] = correlation_at(d_envelope, d_envelope, lag) / whole;
    // A single swell, as when a microphone starts, is like itself at every short lag.
    const auto dip = std::find_if(
        d_autocorrelation.begin(), d_autocorrelation.end(), [](float each) { return each < 0; });
    d_first_lag = std::max<size_t>(shortest_period, dip - d_autocorrelation.begin());
    d_best = highest(d_first_lag, longest_period);
}

float envelope_witness::highest(double from, double to) const
{
    const size_t first = std::min<size_t>(from, longest_period);
    return *std::max_element(d_autocorrelation.begin() + first,
                             d_autocorrelation.begin() + std::min<size_t>(to, longest_period) + 1);
}

const char* envelope_witness::objection(double period, double systole) const
{
    const float own = near(period), half = near(period / 2);
    // S1 to S2 at this rate may be S1 to S1 at twice the rate.
    const bool may_be_half = half > plain && half > 0.85f * own && systole > 0.44 * period &&
                             systole > 1.25 * usual_systole(period);
    const bool has_another_period =
        d_best > plain && own < std::min(d_best - clearly_less, borne_out);
    if (may_be_half || (has_another_period && near(2 * period) > plain))
        return reasons::half_or_whole;
    return has_another_period ? reasons::too_noisy : nullptr;
}

bool envelope_witness::has_shorter_period(double period) const
{
    const double from = std::max<double>(d_first_lag, 0.6 * period), to = shorter_share * period;
    const float shorter = from < to ? highest(from, to) : 0;
    return shorter > plain_shorter && shorter > 0.8f * d_best &&
           near(period) < shorter - clearly_less;
}

rate_reading envelope_witness::reading_near(double period) const
{
    const float own = near(period);
    const size_t lag = std::find(d_autocorrelation.begin(), d_autocorrelation.end(), own) -
                       d_autocorrelation.begin();
    if (own <= borne_out || own <= std::min(0.9f * d_best, very_plain) ||
        near(period / 2) >= 0.6f * own || fewest_periods * period > d_envelope.size() ||
        lag >= longest_period)
        return {};
    const double left = own - d_autocorrelation[lag - 1], right = own - d_autocorrelation[lag + 1];
    if (std::min(left, right) <= 0) // its peak lies elsewhere
        return {};
    const double peak = lag + (left - right) / (2 * (left + right));
    return {60 * guide_frame_rate / peak, std::min(own + bonus, 0.8)};
}

rate_reading envelope_witness::own_reading() const
{
    for (size_t lag = d_first_lag; lag < longest_period; lag++)
        if (d_autocorrelation[lag] > std::max(very_plain, d_autocorrelation[lag + 1]))
            return reading_near(lag);
    return {};
}

} // namespace gr::cardiosep::kernels
