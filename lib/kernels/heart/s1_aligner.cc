#include "s1_aligner.h"

#include "correlation.h"

#include "kernels/common/vectorised.h"
#include "kernels/spectra/residual.h"

#include <cfloat>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_rate = 1000, lowest_hz = 15, highest_hz = 200;
constexpr double before_s = 0.1, after_s = 0.09;
// A waveform also fits itself one ripple on, so a far match must be a better one.
constexpr double cost_at_reach = 0.35;
constexpr double alike = 0.5;
constexpr float rival_share = 0.93f;      // of the best peak. A hum fits itself at every period
constexpr float newest_share = 1 / 12.0f; // in the typical S1
constexpr int most_misses = 8;
constexpr size_t most_examples = 6;

} // namespace

s1_aligner::s1_aligner(double sample_rate)
    : d_means(std::max(sample_rate / least_rate, 1.0)), d_rate(sample_rate / d_means.factor()),
      d_before(before_s * d_rate), d_length((before_s + after_s) * d_rate),
      d_reach(reach_s * d_rate), d_high_pass(biquad::high_pass, lowest_hz / d_rate),
      d_low_pass(biquad::low_pass, std::min(highest_hz / d_rate, 0.4)), d_typical(d_length),
      d_correlations(2 * d_reach + 1), d_misses(most_misses)
{
    d_examples.reserve(most_examples);
}

void s1_aligner::push(const float* samples, size_t count)
{
    constexpr double no_denormals = 1e-30;
    thread_local fifo<float> finite;
    double means[256];
    for (size_t used = 0, taken; used < count; used += taken) {
        taken = std::min(count - used, d_means.samples_for(std::size(means)));
        finite.clear();
        push_audio(samples + used, taken, finite);
        const size_t made = vectorised([&] { return d_means.push(finite.data(), taken, means); });
        float* const out = d_audio.grow(made);
        vectorised([&] {
            biquad high_pass = d_high_pass, low_pass = d_low_pass; // copies stay in registers
            for (size_t n = 0; n < made; n++) {
                const double passed = low_pass(high_pass(means[n] + no_denormals) + no_denormals);
                // What is finer than a float is the filters' own rounding, and no sound.
                out[n] = std::abs(passed) > FLT_EPSILON * std::abs(means[n]) ? passed : 0;
            }
            d_high_pass = high_pass, d_low_pass = low_pass;
        });
    }
}

void s1_aligner::forget_before(double time_s)
{
    const double unneeded = (time_s - before_s - 3 * reach_s) * d_rate - d_first;
    const size_t count = std::clamp<double>(unneeded, 0, d_audio.size());
    d_audio.pop(count);
    d_first += count;
}

bool s1_aligner::needs_examples() const
{
    return d_misses >= most_misses;
}

void s1_aligner::forget_typical()
{
    std::fill(d_typical.begin(), d_typical.end(), 0);
    d_misses = most_misses;
}

//! Null where the audio does not hold all of it.
const float* s1_aligner::waveform_at(double time_s) const
{
    const int64_t start = std::llround(time_s * d_rate) - d_before - int64_t(d_first);
    return start >= 0 && size_t(start + d_length) <= d_audio.size() ? &d_audio[start] : nullptr;
}

void s1_aligner::blend_in(double time_s, float share)
{
    const float* const waveform = waveform_at(time_s);
    const float size = waveform ? std::sqrt(dot(waveform, waveform, d_length)) : 0;
    for (long n = 0; size > 0 && n < d_length; n++)
        d_typical[n] += share * (waveform[n] / size - d_typical[n]);
}

s1_aligner::match s1_aligner::best_match(double time_s)
{
    const double centre = std::round(time_s * d_rate);
    const double own = dot(d_typical.data(), d_typical.data(), d_length);
    float* const by_lag = &d_correlations[d_reach];
    long best = -d_reach;
    const auto fit = [&](long lag) {
        return by_lag[lag] - cost_at_reach * lag * lag / (d_reach * d_reach);
    };
    vectorised([&] {
        for (long lag = -d_reach; lag <= d_reach; lag++) {
            const float* const waveform = waveform_at((centre + lag) / d_rate);
            const double sizes = waveform ? std::sqrt(own * dot(waveform, waveform, d_length)) : 0;
            by_lag[lag] = sizes > 0 ? dot(waveform, d_typical.data(), d_length) / sizes : 0;
            if (fit(lag) > fit(best))
                best = lag;
        }
    });
    // The cost chooses among the peaks, and must not move the chosen one.
    while (std::abs(best) < d_reach && std::max(by_lag[best - 1], by_lag[best + 1]) > by_lag[best])
        best += by_lag[best + 1] > by_lag[best - 1] ? 1 : -1;
    if (std::abs(best) == d_reach)
        return {time_s, 0};
    const double left = by_lag[best - 1], peak = by_lag[best], right = by_lag[best + 1];
    if (std::min(left, right) <= 0 || left + right >= 2 * peak - 1e-5)
        return {time_s, 0};
    for (long lag = 1 - d_reach; lag < d_reach; lag++)
        if (lag != best && by_lag[lag] > std::max(by_lag[lag - 1], by_lag[lag + 1]) &&
            by_lag[lag] > rival_share * peak)
            return {time_s, 0};
    const double between = (right - left) / (2 * (2 * peak - left - right));
    return {(centre + best + between) / d_rate, std::min(peak, 1.0)};
}

void s1_aligner::learn(const std::vector<double>& times_s)
{
    const size_t count = std::min(times_s.size(), most_examples);
    // The example that the others are most like shows how they line up.
    double best = 0, model_s = 0;
    for (size_t i = 0; i < count; i++) {
        std::fill(d_typical.begin(), d_typical.end(), 0);
        blend_in(times_s[i], 1);
        double sum = 0;
        for (size_t other = 0; other < count; other++)
            sum += other == i ? 0 : best_match(times_s[other]).correlation;
        if (sum > best) {
            best = sum;
            model_s = times_s[i];
        }
    }
    std::fill(d_typical.begin(), d_typical.end(), 0);
    if (best < alike)
        return;
    blend_in(model_s, 1);
    d_examples.clear();
    double moved_s = 0;
    for (size_t i = 0; i < count; i++)
        if (const match found = best_match(times_s[i]); found.correlation > 0) {
            d_examples.push_back(found);
            moved_s += found.time_s - times_s[i];
        }
    // Their mean is centred where the guide, on the whole, puts the centre of S1.
    for (size_t i = 0; i < d_examples.size(); i++)
        blend_in(d_examples[i].time_s - moved_s / d_examples.size(), 1.0f / (i + 1));
    d_misses = 0;
}

s1_aligner::match s1_aligner::align(double time_s)
{
    const match found = best_match(time_s);
    if (found.correlation < alike) {
        d_misses = std::min(d_misses + 1, most_misses);
        return {time_s, found.correlation};
    }
    d_misses = std::max(d_misses - 2, 0);
    blend_in(found.time_s, newest_share);
    return found;
}

} // namespace gr::cardiosep::kernels
