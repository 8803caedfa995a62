#include "envelope_rate.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

// The paper interpolates to the audio rate. Steps of 2 ms give the same peak for far less work.
constexpr double envelope_hz = 500;

size_t power_of_two_from(double size)
{
    return size_t(1) << int(std::ceil(std::log2(size)));
}

} // namespace

envelope_rate::envelope_rate(double frame_rate,
                             size_t most_frames,
                             rate_range range,
                             float threshold)
    : d_upsampling(std::ceil(envelope_hz / frame_rate)), d_rate(frame_rate * d_upsampling),
      d_range(range), d_threshold(threshold),
      d_fft(power_of_two_from(most_frames * d_upsampling + 60 * d_rate / range.min_bpm + 2))
{
}

rate_reading envelope_rate::operator()(const float* energy, size_t frames)
{
    const float peak = frames > 1 ? *std::max_element(energy, energy + frames) : 0;
    if (!(peak > 0))
        return {0, 0, reasons::no_heartbeat};

    float* const values = d_fft.samples();
    const size_t length = (frames - 1) * d_upsampling;
    std::fill_n(values, d_fft.size(), 0.0f);
    for (size_t n = 0; n < length; n++) {
        const float* const pair = energy + n / d_upsampling;
        const float share = float(n % d_upsampling) / d_upsampling;
        const float level = (pair[0] + (pair[1] - pair[0]) * share) / peak;
        values[n] = level < d_threshold ? 0 : level;
    }
    d_fft.forward();
    for (size_t k = 0; k <= d_fft.size() / 2; k++)
        d_fft.bins()[k] = std::norm(d_fft.bins()[k]);
    d_fft.inverse();

    size_t best = 0;
    float height = 1e-4f * values[0]; // above the FFT's rounding noise
    const size_t longest = std::min<size_t>(60 * d_rate / d_range.min_bpm, length);
    for (size_t lag = std::ceil(60 * d_rate / d_range.max_bpm); lag <= longest; lag++)
        if (values[lag] > height && values[lag] > values[lag - 1] && values[lag] >= values[lag + 1])
            height = values[best = lag];
    if (best == 0)
        return {0, 0, reasons::no_heartbeat};
    return {60 * d_rate / best, std::min(height / values[0], 1.0f), nullptr};
}

} // namespace gr::cardiosep::kernels
