#include "breath_rhythm.h"

#include <algorithm>
#include <cmath>
namespace gr::cardiosep::kernels {

namespace {

// Periods and lags are in steps; levels are shares of a band's loud level.
constexpr float steps_per_minute = 60.0f * breath_steps_per_second;
constexpr float slowest_bpm = 5.5f, fastest_bpm = 85;
// The search goes past the range, so that a rhythm outside it is not read at a multiple.
constexpr float shortest_period = steps_per_minute / 200, longest_period = steps_per_minute / 4.5f;
constexpr float shortest_pulse = steps_per_minute / 220, longest_pulse = steps_per_minute / 33;
constexpr float period_ratio = 1.01f;
constexpr float fewest_cycles = 2.4f;
constexpr std::size_t fewest_steps = 8 * breath_steps_per_second;

constexpr float ceiling = 1.3f;
constexpr float trend_width = 100;
constexpr float outlier = 2.5f;
constexpr int multiples = 4;
constexpr float multiple_weight = 0.8f;
constexpr float longest_lag = 0.8f; // of the window

constexpr float least_evidence = 1.7f;
constexpr float least_depth = 0.03f;
constexpr float least_continuation = 0.25f;
constexpr float least_resumption = 0.6f;
constexpr float least_double_periodicity = 0.35f;
constexpr float explained_share = 0.7f;
constexpr float least_alternation = 2.5f; // standard errors
constexpr float least_pulse = 0.05f;
constexpr float pulse_share = 0.25f;
constexpr float least_burst_power = 0.5f;
constexpr float longest_systole = 0.5f * breath_steps_per_second;
constexpr float better_repeat = 1.4f;
constexpr float faster_pulse_share = 0.85f;
constexpr float least_depth_over_pulse = 0.12f;

template <std::size_t N>
float largest(const std::array<float, N>& values)
{
    return *std::max_element(values.begin(), values.end());
}

//! The sum of x[n] x[n + lag] for each of N interleaved series.
template <std::size_t N>
std::array<float, N> lagged_products(const float* x, std::size_t size, std::size_t lag)
{
    // Separate partial sums let the compiler use vectors without reordering anything.
    constexpr std::size_t width = 16;
    float partial[width] = {};
    const float* later = x + lag;
    for (std::size_t blocks = (size - lag) / width; blocks > 0;
         --blocks, x += width, later += width)
        for (std::size_t i = 0; i < width; ++i)
            partial[i] += x[i] * later[i];
    std::array<float, N> sums{};
    for (std::size_t i = 0; i < width; ++i)
        sums[i % N] += partial[i];
    for (std::size_t i = 0; i < (size - lag) % width; ++i)
        sums[i % N] += x[i] * later[i];
    return sums;
}

//! Catmull-Rom interpolation: a fast breath is only eight steps long.
template <typename Values>
Values interpolate(const std::vector<Values>& series, float position)
{
    const auto i = static_cast<std::size_t>(position);
    const float f = position - static_cast<float>(i), g = 1 - f;
    const Values &a = series[i == 0 ? 0 : i - 1], &b = series[i], &c = series[i + 1],
                 &d = series[i + 2];
    Values result;
    for (std::size_t k = 0; k < result.size(); ++k)
        result[k] = g * b[k] + f * c[k] +
                    0.5f * f * g * (g * (2 * b[k] - a[k] - c[k]) + f * (2 * c[k] - b[k] - d[k]));
    return result;
}

} // namespace

breath_rhythm::breath_rhythm(std::size_t most_steps, double min_confidence)
    : d_min_confidence(min_confidence), d_bands(most_steps), d_trend(most_steps),
      d_running_sum(most_steps + 2), d_scratch(most_steps * breath_frames_per_step),
      d_series(most_steps), d_correlation(most_steps), d_correlation_area(most_steps)
{
}

breath_reading breath_rhythm::measure(const breath_step* steps, std::size_t count, bool had_stopped)
{
    if (count < fewest_steps)
        return {breath_verdict::too_short};
    const auto lost =
        std::count_if(steps, steps + count, [](const auto& step) { return step.lost; });
    if (3 * static_cast<std::size_t>(lost) > count)
        return {breath_verdict::audio_lost};
    d_steps = steps;
    d_count = count;

    candidate found = search(0);
    if (found.evidence > 0 && is_pulse(found)) {
        const float pulse_period = found.period;
        found = search(pulse_period);
        if (found.period < 1.5f * pulse_period || depth(found) < least_depth_over_pulse)
            return {breath_verdict::no_rhythm};
    }
    if (found.evidence < least_evidence || largest(found.periodicity) < d_min_confidence ||
        depth(found) < least_depth)
        return {breath_verdict::no_rhythm};
    if (!continues(found, had_stopped ? least_resumption : least_continuation))
        return {breath_verdict::stopped};
    const float bpm = steps_per_minute / found.period;
    if (bpm < slowest_bpm || bpm > fastest_bpm)
        return {breath_verdict::out_of_range};
    return {breath_verdict::breathing, bpm, std::min(largest(found.periodicity), 1.0f)};
}

std::size_t breath_rhythm::most_periodic(const candidate& found)
{
    const component_values& values = found.periodicity;
    return std::max_element(values.begin(), values.end()) - values.begin();
}

breath_rhythm::candidate breath_rhythm::search(float pulse_period)
{
    standardise_bands(pulse_period);
    project();
    correlate();
    const candidate found =
        best_between(shortest_period, std::min(longest_period, d_count / fewest_cycles));
    if (!is_half_a_breath(found))
        return found;
    return best_between(1.9f * found.period, 2.1f * found.period);
}

void breath_rhythm::standardise_bands(float pulse_period)
{
    band_vector loud, quiet;
    for (std::size_t band = 0; band < breath_bands; ++band) {
        std::size_t heard = 0;
        for (std::size_t t = 0; t < d_count; t += 2)
            if (!d_steps[t].lost)
                d_scratch[heard++] = d_steps[t].level[band];
        std::nth_element(&d_scratch[0], &d_scratch[heard * 9 / 10], &d_scratch[heard]);
        loud[band] = d_scratch[heard * 9 / 10];
    }
    // Lost steps hold the level before them, which keeps them from bending the trend.
    const breath_step* held =
        std::find_if(d_steps, d_steps + d_count, [](const auto& step) { return !step.lost; });
    for (std::size_t t = 0; t < d_count; ++t) {
        if (!d_steps[t].lost)
            held = d_steps + t;
        for (std::size_t band = 0; band < breath_bands; ++band)
            quiet[band] = std::min(held->level[band] / loud[band], ceiling);
        d_bands[t] = quiet;
    }
    // A mean over exactly one heartbeat cancels it, with all its harmonics.
    if (pulse_period > 0)
        smooth_bands(pulse_period, d_bands);
    smooth_bands(trend_width, d_trend);

    band_vector spread{};
    for (std::size_t t = 0; t < d_count; ++t) {
        const float heard = d_steps[t].lost ? 0.0f : 1.0f;
        for (std::size_t band = 0; band < breath_bands; ++band) {
            d_bands[t][band] = heard * (d_bands[t][band] - d_trend[t][band]);
            spread[band] += std::abs(d_bands[t][band]);
        }
    }
    for (std::size_t band = 0; band < breath_bands; ++band)
        d_band_scale[band] = 1.25f * spread[band] / d_count + 3e-3f; // a Gaussian's deviation
    band_vector mean{};
    for (std::size_t t = 0; t < d_count; ++t)
        for (std::size_t band = 0; band < breath_bands; ++band) {
            d_bands[t][band] = std::clamp(d_bands[t][band] / d_band_scale[band], -outlier, outlier);
            mean[band] += d_bands[t][band] / d_count;
        }
    for (std::size_t t = 0; t < d_count; ++t)
        if (!d_steps[t].lost)
            for (std::size_t band = 0; band < breath_bands; ++band)
                d_bands[t][band] -= mean[band];
}

void breath_rhythm::smooth_bands(float width, std::vector<band_vector>& smoothed)
{
    band_vector sum{};
    d_running_sum[0] = sum;
    for (std::size_t t = 0; t < d_count; ++t) {
        for (std::size_t band = 0; band < breath_bands; ++band)
            sum[band] += d_bands[t][band];
        d_running_sum[t + 1] = sum;
    }
    // At the ends the span keeps its width and stops sliding.
    width = std::min(width, static_cast<float>(d_count));
    for (std::size_t t = 0; t < d_count; ++t) {
        const float from = std::clamp(t + 0.5f - width / 2, 0.0f, d_count - width),
                    to = from + width;
        const auto i = static_cast<std::size_t>(from), j = static_cast<std::size_t>(to);
        const band_vector &a = d_running_sum[i], &b = d_running_sum[i + 1];
        const band_vector &c = d_running_sum[j], &d = d_running_sum[std::min(j + 1, d_count)];
        band_vector mean;
        for (std::size_t band = 0; band < breath_bands; ++band)
            mean[band] = (c[band] + (to - j) * (d[band] - c[band]) - a[band] -
                          (from - i) * (b[band] - a[band])) /
                         width;
        smoothed[t] = mean;
    }
}

void breath_rhythm::project()
{
    const auto slowest = slow_components(d_bands.data(), d_count);
    std::array<component_values, breath_bands> weights;
    for (std::size_t band = 0; band < breath_bands; ++band)
        for (std::size_t k = 0; k < components; ++k)
            weights[band][k] = slowest[k][band];
    for (std::size_t t = 0; t < d_count; ++t) {
        component_values sum{};
        for (std::size_t band = 0; band < breath_bands; ++band)
            for (std::size_t k = 0; k < components; ++k)
                sum[k] += weights[band][k] * d_bands[t][band];
        for (std::size_t k = 0; k < components; ++k)
            d_series[t][k] = std::clamp(sum[k], -outlier, outlier);
    }
}

void breath_rhythm::correlate()
{
    const auto lags = static_cast<std::size_t>(longest_lag * d_count) + 3;
    for (std::size_t lag = 0; lag < lags; ++lag)
        d_correlation[lag] =
            lagged_products<components>(d_series[0].data(), d_count * components, lag * components);
    // Dividing by the energy of the two overlapping parts leaves no bias towards short lags.
    component_values energy = d_correlation[0], area{};
    for (std::size_t lag = 0; lag < lags; ++lag) {
        for (std::size_t k = 0; k < components; ++k) {
            const float first = d_series[lag][k], last = d_series[d_count - 1 - lag][k];
            d_correlation[lag][k] /= std::max(energy[k], 1.0f);
            energy[k] -= (first * first + last * last) / 2;
            if (lag > 0)
                area[k] += (d_correlation[lag - 1][k] + d_correlation[lag][k]) / 2;
        }
        d_correlation_area[lag] = area;
    }
}

breath_rhythm::candidate breath_rhythm::evaluate(float period) const
{
    candidate result{period};
    component_values area_before{};
    float decay = 1, total_weight = 0;
    for (int m = 1; m <= multiples && m * period < longest_lag * d_count; ++m) {
        const component_values peak = interpolate(d_correlation, m * period);
        const component_values area = interpolate(d_correlation_area, m * period);
        const float weight = decay * (longest_lag - m * period / d_count);
        // A slow drift raises every lag, so a peak counts from the mean of the cycle before it.
        for (std::size_t k = 0; k < components; ++k)
            result.periodicity[k] += weight * (peak[k] - (area[k] - area_before[k]) / period);
        area_before = area;
        total_weight += weight;
        decay *= multiple_weight;
    }
    for (float& value : result.periodicity) {
        value = std::max(value / total_weight, 0.0f);
        result.evidence += value;
    }
    // Chance correlation falls as the root of the number of cycles.
    result.evidence *= std::sqrt(d_count / period);
    return result;
}

breath_rhythm::candidate breath_rhythm::best_between(float shortest, float longest) const
{
    candidate best{shortest};
    const int count = static_cast<int>(std::log(longest / shortest) / std::log(period_ratio));
    float period = shortest;
    for (int i = 0; i <= count; ++i, period *= period_ratio)
        if (const candidate next = evaluate(period); next.evidence > best.evidence)
            best = next;
    return best;
}

// Inspiration and expiration may sound much alike; but then, in some component, the means over
// these periods go up and down in turn.
bool breath_rhythm::is_half_a_breath(const candidate& found)
{
    const float halves = d_count / found.period;
    if (halves < 2 * fewest_cycles || 2 * found.period > longest_period ||
        found.period < shortest_period * 1.1f)
        return false;
    const candidate whole = best_between(1.9f * found.period, 2.1f * found.period);
    // A pulse of three beats in two breaths makes them alternate too.
    const candidate third = best_between(0.32f * whole.period, 0.35f * whole.period);
    for (std::size_t k = 0; k < components; ++k) {
        if (whole.periodicity[k] < least_double_periodicity ||
            third.periodicity[k] > explained_share * whole.periodicity[k])
            continue;
        float* const sums = d_scratch.data();
        sums[0] = 0;
        for (std::size_t t = 0; t < d_count; ++t)
            sums[t + 1] = sums[t] + d_series[t][k];
        const auto sum_to = [&](float position) {
            const auto i = static_cast<std::size_t>(position);
            return sums[i] + (position - i) * (sums[i + 1] - sums[i]);
        };
        float reversal = 0, energy = 1e-6f;
        for (float t = 0; t + 4 * found.period < d_count; t += found.period / 4) {
            std::array<float, 5> edge;
            for (std::size_t i = 0; i < edge.size(); ++i)
                edge[i] = sum_to(std::min(t + i * found.period, d_count - 0.01f));
            const float first = edge[2] - 2 * edge[1] + edge[0],
                        second = edge[4] - 2 * edge[3] + edge[2];
            reversal += first * second;
            energy += (first * first + second * second) / 2;
        }
        const float correlation = std::clamp(reversal / energy, 0.0f, 0.999f);
        if (correlation > 0.6f &&
            std::atanh(correlation) * std::sqrt(halves - 4) > least_alternation)
            return true;
    }
    return false;
}

// A heart can be as slow as a fast breath, but it is its short bursts that repeat.
bool breath_rhythm::is_pulse(const candidate& found)
{
    if (found.period > longest_pulse)
        return false;
    if (found.period < steps_per_minute / fastest_bpm)
        return true;
    const auto burst = [&](std::size_t frame) {
        return d_steps[frame / breath_frames_per_step].burst[frame % breath_frames_per_step];
    };
    // The second difference over 100 ms keeps bursts and drops their slow swell with the breath.
    constexpr std::size_t reach = 4;
    const std::size_t frames = d_count * breath_frames_per_step - 2 * reach;
    float* const sharp = d_scratch.data();
    for (std::size_t frame = 0; frame < frames; ++frame)
        sharp[frame] = 2 * burst(frame + reach) - burst(frame) - burst(frame + 2 * reach);
    const auto product = [&](std::size_t lag) { return lagged_products<1>(sharp, frames, lag)[0]; };
    const auto repeat_at = [&](float period) {
        const auto lag = static_cast<std::size_t>(std::lround(period * breath_frames_per_step));
        return std::max({product(lag - 1), product(lag), product(lag + 1)});
    };
    const float power = product(0), repeat = repeat_at(found.period);
    if (power < least_burst_power * frames ||
        repeat < power * std::max(least_pulse, pulse_share * largest(found.periodicity)))
        return false;
    // Bursts also repeat, less well, after some beats and a systole.
    for (auto lag = static_cast<std::size_t>(longest_systole * breath_frames_per_step);
         lag < 0.9f * found.period * breath_frames_per_step;
         ++lag)
        if (product(lag) > better_repeat * repeat)
            return false;
    // An infant's heart may beat just two, three or four times a breath.
    for (int beats = 2; beats <= 4; ++beats) {
        const std::size_t k = most_periodic(found);
        bool is_faster =
            found.period / beats > shortest_pulse &&
            evaluate(found.period / beats).periodicity[k] < explained_share * found.periodicity[k];
        for (int beat = 1; is_faster && beat < beats; ++beat)
            is_faster = repeat_at(found.period * beat / beats) > faster_pulse_share * repeat;
        if (is_faster)
            return false;
    }
    return true;
}

// The last breath must resemble the one before about as well as the window's breaths do.
bool breath_rhythm::continues(const candidate& found, float least_share) const
{
    const auto span =
        static_cast<std::size_t>(std::max(found.period, 3.0f * breath_steps_per_second));
    const auto resemblance = [&](std::size_t from, std::size_t lag) {
        component_values products{}, now{}, before{};
        for (std::size_t t = from; t < d_count; ++t)
            for (std::size_t k = 0; k < components; ++k) {
                products[k] += d_series[t][k] * d_series[t - lag][k];
                now[k] += d_series[t][k];
                before[k] += d_series[t - lag][k];
            }
        const auto count = static_cast<float>(d_count - from);
        float sum = 0;
        for (std::size_t k = 0; k < components; ++k)
            sum += found.periodicity[k] * found.periodicity[k] *
                   (products[k] - now[k] * before[k] / count) / count;
        return sum;
    };
    const auto period = static_cast<std::size_t>(std::lround(found.period));
    const float usual = resemblance(period, period);
    for (std::size_t lag = period - period / 4; lag <= period + period / 4 && lag + span <= d_count;
         ++lag)
        if (resemblance(d_count - span, lag) > least_share * usual)
            return true;
    return false;
}

// How far the rhythm moves the level of any band. A hum or a very steady heart beats against the
// frame rate with perfect regularity, but moves nothing far.
float breath_rhythm::depth(const candidate& found) const
{
    const std::size_t k = most_periodic(found);
    band_vector swing{};
    for (std::size_t t = 0; t < d_count; ++t)
        for (std::size_t band = 0; band < breath_bands; ++band)
            swing[band] += d_series[t][k] * d_bands[t][band];
    for (std::size_t band = 0; band < breath_bands; ++band)
        swing[band] = std::abs(swing[band]) * d_band_scale[band] / d_count;
    return largest(swing);
}

} // namespace gr::cardiosep::kernels
