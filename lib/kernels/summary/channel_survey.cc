#include "channel_survey.h"

#include "kernels/common/sums.h"
#include "kernels/common/vectorised.h"

#include <sstream>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t cached_frames = 4096;
// Whole cycles of 50 and of 60 Hz hum, which is then the same in each step.
constexpr double step_s = 0.1;
constexpr double quiet_span = 0.002, same_sound_correlation = 0.7, dead_activity = 0.1;

double sum_of_products(const float* one, const float* other, size_t count)
{
    return vectorised([=] {
        return sum_over<double>(count, [=](size_t n) { return double(one[n]) * other[n]; });
    });
}

double deviation_of(const float* samples, size_t count)
{
    const double mean = sum_of(samples, count) / count;
    return std::sqrt(std::max(sum_of_products(samples, samples, count) / count - mean * mean, 0.0));
}

} // namespace

channel_survey::channel_survey(double sample_rate, size_t channels)
    : d_step(std::lrint(step_s * sample_rate)), d_channels(channels, channel(sample_rate)),
      d_covariance(channels * channels)
{
}

void channel_survey::add(const float* block, size_t frames)
{
    const size_t channels = d_channels.size();
    if (frames == 0)
        return;
    d_frames += frames;
    if (channels == 1) {
        for (size_t first = 0; first < frames; first += cached_frames) {
            d_rows.assign(block + first, block + std::min(first + cached_frames, frames));
            vectorised([&] { return measure(d_channels[0], d_rows.data(), d_rows.size()); });
        }
        return;
    }
    d_rows.resize(channels * frames);
    simd::transpose({block, channels}, {d_rows.data(), frames}, frames, channels);
    for (size_t c = 0; c < channels; c++) {
        float* const row = &d_rows[c * frames];
        const double mean = vectorised([&] { return measure(d_channels[c], row, frames); });
        std::transform(row, row + frames, row, [=](float sample) { return sample - mean; });
    }
    relate(frames);
}

//! Returns the samples' mean, and puts it in place of those that are not finite.
double channel_survey::measure(channel& own, float* samples, size_t count)
{
    own.faults.add(samples, count);
    double sum = sum_of(samples, count);
    size_t valid = count;
    if (!std::isfinite(sum)) {
        const auto is_invalid = [](float sample) { return !std::isfinite(sample); };
        valid -= std::count_if(samples, samples + count, is_invalid);
        sum = sum_over<double>(count,
                               [=](size_t n) { return is_invalid(samples[n]) ? 0 : samples[n]; });
        std::replace_if(samples, samples + count, is_invalid, sum / std::max<size_t>(valid, 1));
    }
    float highest = own.highest, lowest = own.lowest;
#pragma omp simd reduction(max : highest) reduction(min : lowest)
    for (size_t n = 0; n < count; n++) {
        highest = samples[n] > highest ? samples[n] : highest;
        lowest = samples[n] < lowest ? samples[n] : lowest;
    }
    if (valid > 0)
        own.highest = highest, own.lowest = lowest;
    own.invalid += count - valid;
    own.sum += sum;
    return sum / std::max<size_t>(valid, 1);
}

void channel_survey::relate(size_t frames)
{
    const size_t channels = d_channels.size();
    for (size_t c = 0; c < channels; c++) {
        const float* const row = &d_rows[c * frames];
        fifo<span> runs;
        d_channels[c].trace.push(row, frames, 0, runs);
        for (size_t other = 0; other <= c; other++)
            d_covariance[c * channels + other] +=
                sum_of_products(row, &d_rows[other * frames], frames);
        double before = 0;
        for (size_t first = 0; first + d_step <= frames; first += d_step) {
            const double level = deviation_of(row + first, d_step);
            d_channels[c].activity += first > 0 ? std::abs(level - before) : 0;
            before = level;
        }
    }
}

double channel_survey::covariance(size_t one, size_t other) const
{
    return d_covariance[std::max(one, other) * d_channels.size() + std::min(one, other)];
}

channel_mix channel_survey::choose(std::optional<size_t> chosen) const
{
    channel_mix found{{}, 0, {}};
    if (chosen) {
        found.weights[*chosen] = 1;
    } else if (std::all_of(d_covariance.begin(), d_covariance.end(), std::logical_not())) {
        // Mono, or all silent.
        const auto has_fewer_invalid = [](const channel& one, const channel& other) {
            return one.invalid < other.invalid;
        };
        found.weights[std::min_element(d_channels.begin(), d_channels.end(), has_fewer_invalid) -
                      d_channels.begin()] = 1;
    } else {
        weigh(found);
    }
    add_warnings(found);
    return found;
}

void channel_survey::weigh(channel_mix& found) const
{
    const size_t channels = d_channels.size();
    const bool has_activity = std::any_of(d_channels.begin(),
                                          d_channels.end(),
                                          [](const channel& each) { return each.activity > 0; });
    const auto activity = [&](size_t c) {
        return has_activity ? d_channels[c].activity : covariance(c, c);
    };
    const auto rank = [&](size_t c) {
        return std::pair(activity(c) > 0 && !d_channels[c].trace.is_mostly_a_trace(), activity(c));
    };
    size_t lead = 0, dead = 0;
    for (size_t c = 1; c < channels; c++)
        lead = rank(c) > rank(lead) ? c : lead;
    for (size_t c = 0; c < channels; c++) {
        const double correlation =
            covariance(lead, c) /
            std::max(std::sqrt(covariance(c, c) * covariance(lead, lead)), 1e-300);
        if (activity(c) < dead_activity * activity(lead))
            dead++;
        else if (c == lead || std::abs(correlation) >= same_sound_correlation)
            found.weights[c] = correlation < 0 ? -1 : 1;
    }

    const size_t used = found.weights.size();
    const float share = found.weights.begin()->second / used;
    bool is_opposed = false;
    std::string numbers;
    for (auto& [c, weight] : found.weights) {
        is_opposed |= (weight *= share) < 0;
        numbers += (numbers.empty() ? "" : " + ") + std::to_string(c + 1);
    }
    if (is_opposed)
        found.warnings.push_back(
            "The channels are in opposite phase; they were aligned before mixing.");
    if (used < channels)
        found.warnings.push_back("Only channel " + numbers + " was used: " +
                                 (used + dead == channels ? "the rest is silent or steady noise"
                                                          : "the channels differ") +
                                 ". --channel picks another.");
}

//! The engine's, on each channel before mixing hides them, and those on a file's scale.
void channel_survey::add_warnings(channel_mix& found) const
{
    float span = 0;
    for (const auto& [c, weight] : found.weights) {
        const channel& own = d_channels.at(c);
        merge_warnings(found.warnings, own.faults.warnings());
        span = std::max(span, own.highest - own.lowest);
        found.peak = std::max({found.peak, own.highest, -own.lowest});
    }
    if (span > 0 && span < quiet_span)
        found.warnings.push_back(
            "The recording is very quiet. Raise the gain if you can record again.");
    if (found.peak > unscaled_peak) {
        std::ostringstream text;
        text.precision(5);
        text << "The samples reach " << found.peak
             << ", beyond the usual ±1. The separated sounds keep that scale, so turn them down "
                "before playing them.";
        found.warnings.push_back(text.str());
    }
}

void channel_survey::mix(
    const channel_mix& how, const float* block, size_t frames, bool fills_invalid, float* out) const
{
    const size_t channels = d_channels.size();
    bool has_invalid = false;
    std::fill_n(out, frames, 0.0f);
    for (const auto& [c, weight] : how.weights) {
        const channel& own = d_channels.at(c);
        has_invalid |= own.invalid > 0;
        // Zeros would be clicks in a recording with a DC offset.
        const float mean = own.sum / std::max<uint64_t>(d_frames - own.invalid, 1);
        vectorised([=, samples = block + c, weight = weight] {
            for (size_t n = 0; n < frames; n++)
                out[n] +=
                    weight * (std::isfinite(samples[n * channels]) ? samples[n * channels] : mean);
        });
    }
    for (size_t n = 0; has_invalid && !fills_invalid && n < frames; n++) {
        const auto has_it = [&](const auto& used) {
            return std::isfinite(block[n * channels + used.first]);
        };
        if (std::none_of(how.weights.begin(), how.weights.end(), has_it))
            out[n] = NAN;
    }
}

} // namespace gr::cardiosep::kernels
