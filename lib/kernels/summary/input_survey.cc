#include "input_survey.h"

#include "kernels/common/checks.h"
#include "kernels/common/vectorised.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr double clipped_share = 0.001;
constexpr float least_levels = 100; // with fewer, flat peaks are coarse quantisation
constexpr float outgrown = 0.05f;   // of the range

constexpr size_t run_length = 1 + 512;

} // namespace

void input_survey::add(const float* samples, size_t count)
{
    for (size_t first = 0; first < count; first += run_length) {
        const size_t end = std::min(first + run_length, count);
        add_one(samples[first]);
        if (!vectorised([&] { return add_unremarkable(samples + first + 1, end - first - 1); }))
            for (size_t n = first + 1; n < end; n++)
                add_one(samples[n]);
    }
}

void input_survey::add_one(float sample)
{
    d_count++;
    if (!is_audio(sample)) {
        d_invalid++;
    } else if (sample != d_previous) {
        d_least_step = std::min(d_least_step, std::abs(sample - d_previous));
        d_top.level = std::max(d_top.level, sample);
        d_bottom.level = std::min(d_bottom.level, sample);
    } else if (sample == d_top.level || sample == d_bottom.level) {
        count_flat_peak(sample);
    }
    d_previous = sample;
}

bool input_survey::add_unremarkable(const float* samples, size_t count)
{
    const float top = d_top.level, bottom = d_bottom.level;
    const float* const before = samples - 1;
    float least_step = d_least_step;
    int remarkable = !is_audio(d_previous);
#pragma omp simd reduction(min : least_step) reduction(| : remarkable)
    for (size_t n = 0; n < count; n++) {
        const float step = std::abs(samples[n] - before[n]);
        const float counted = step > 0 ? step : INFINITY;
        least_step = counted < least_step ? counted : least_step;
        remarkable |= !((samples[n] < top) & (samples[n] > bottom));
    }
    if (remarkable)
        return false;
    d_count += count;
    d_least_step = least_step;
    d_previous = before[count];
    return true;
}

// Flat stretches were no peaks if the samples have since gone well past them.
uint64_t input_survey::flat_peaks(const extreme& side) const
{
    return std::abs(side.level - side.counted_at) > outgrown * range() ? 0 : side.flat;
}

void input_survey::count_flat_peak(float sample)
{
    if (range() == 0)
        return;
    extreme& side = sample == d_top.level ? d_top : d_bottom;
    side.flat = flat_peaks(side);
    if (side.flat++ == 0)
        side.counted_at = sample;
}

std::vector<std::string> input_survey::warnings() const
{
    std::vector<std::string> found;
    if (d_invalid > 0)
        found.push_back("Samples that are missing or not a number were silenced: " +
                        std::to_string(d_invalid) + ".");
    if (d_count == d_invalid)
        return found;
    if (range() == 0 && d_top.level == 0)
        found.push_back("The recording is silent: it holds only zeros. With an I²S microphone, "
                        "check its L/R pin.");
    else if (range() == 0)
        found.push_back("The recording is silent.");
    const double clipped = double(flat_peaks(d_top) + flat_peaks(d_bottom)) / d_count;
    if (clipped > clipped_share && range() > least_levels * d_least_step) {
        const long per_mille = std::lrint(1000 * clipped);
        found.push_back("The recording is clipped (" + std::to_string(per_mille / 10) + "." +
                        std::to_string(per_mille % 10) +
                        "% of its samples), which distorts the separated sounds. Lower the gain if "
                        "you can record again.");
    }
    return found;
}

void merge_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more)
{
    const auto topic_of = [](std::string text) {
        const auto is_numeric = [](char letter) { return letter >= '0' && letter <= '9'; };
        text.erase(std::remove_if(text.begin(), text.end(), is_numeric), text.end());
        return text;
    };
    for (const std::string& added : more) {
        const auto is_alike = [&](const std::string& each) {
            return topic_of(each) == topic_of(added);
        };
        if (std::none_of(warnings.begin(), warnings.end(), is_alike))
            warnings.push_back(added);
    }
}

} // namespace gr::cardiosep::kernels
