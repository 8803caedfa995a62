#include "pulse_guard.h"

#include "kernels/common/denormals.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double frames_per_second = breath_steps_per_second * breath_frames_per_step;
constexpr float memory_s = 12;
constexpr float level_memory = 12, burst_memory = 80, size_memory = 100; // of the means, in values
constexpr float widest_swing = 0.3f; // so that one cough does not outweigh many breaths
constexpr double longest_beat_s = 2.1, beat_tolerance = 0.07;
// Early beats can come in a pattern, such as every third. The breath sways a pulse too, but less.
constexpr double longest_usual_beat_s = 1.55, longest_pattern_s = 3.2, plain_pattern = 0.3;
constexpr double quick_breath_s = 2.3, infant_beat_s = 0.5, infant_repeat = 0.15;
constexpr float faint = 0.18f; // of the heart's amplitude: 15 dB under it

// A leak is far quieter than the heart that it came from, so a loud lung sound is suspected less.
struct thresholds {
    double repeat; // of the bursts, for them to be a pulse
    double swing;  // of the lung sound, for a breath on every second beat
    double beat_s; // with a quicker pulse, such breaths are too short to show their swing
};
constexpr thresholds for_faint_lungs{0.03, 0.2, 0}, for_loud_lungs{0.25, 0.03, infant_beat_s};
constexpr double about_as_high = 0.88, clearly_lower = 0.6;
constexpr double longest_systole_s = 0.36, shortest_beat_s = 0.24;

} // namespace

pulse_guard::pulse_guard()
    : d_bursts(memory_s * frames_per_second), d_levels(memory_s * breath_steps_per_second)
{
}

void pulse_guard::push(const breath_step& step)
{
    const flush_denormals here;
    for (const float burst : step.burst) {
        // Smoothed, so that beats whose intervals differ a little still line up.
        std::rotate(d_recent.begin(), d_recent.begin() + 1, d_recent.end());
        d_recent.back() = burst;
        const auto& [a, b, c, d, e] = d_recent;
        const float smooth = (a + 2 * b + 3 * c + 2 * d + e) / 9;
        d_mean_burst += (smooth - d_mean_burst) / burst_memory;
        d_bursts.push({step.lost ? 0 : smooth - d_mean_burst});
    }
    std::array<float, breath_bands> swings{};
    if (!step.lost) {
        d_steps = std::min(d_steps + 1, level_memory);
        for (size_t band = 0; band < breath_bands; band++) {
            const float level = std::log(step.level[band]);
            d_mean_level[band] += (level - d_mean_level[band]) / d_steps;
            swings[band] = std::clamp(level - d_mean_level[band], -widest_swing, widest_swing);
        }
        d_lung_size += (step.lung_size - d_lung_size) / size_memory;
        d_pulse_size += (step.pulse_size - d_pulse_size) / size_memory;
    }
    d_levels.push(swings);
}

bool pulse_guard::lungs_are_faint() const
{
    return d_lung_size < faint * d_pulse_size;
}

bool pulse_guard::is_a_beat(double period_s) const
{
    const auto repeat = [&](double lag_s, double tolerance) {
        const double lag = lag_s * frames_per_second;
        return d_bursts.highest(lag * (1 - tolerance), lag * (1 + tolerance));
    };
    const double longest_s = lungs_are_faint() ? longest_pattern_s : longest_beat_s;
    const float own = period_s > longest_s ? 0 : repeat(period_s, beat_tolerance);
    if (own <= (lungs_are_faint() ? for_faint_lungs : for_loud_lungs).repeat)
        return false;
    if (period_s > longest_usual_beat_s && own <= plain_pattern)
        return false;
    // An infant's breaths, on every second beat, can outweigh its pulse in the heart sound.
    if (const double half_s = period_s / 2; half_s > longest_systole_s && half_s < infant_beat_s &&
                                            repeat(half_s, beat_tolerance / 2) > infant_repeat)
        return false;
    if (!lungs_are_faint()) {
        // Loud breaths leave their own rhythm in the heart sound, beside the pulse's quicker one.
        const float sooner = d_bursts.highest(shortest_beat_s * frames_per_second,
                                              0.86 * period_s * frames_per_second);
        const bool is_exact =
            repeat(period_s, beat_tolerance / 2) > 0.95 * repeat(period_s, 1.5 * beat_tolerance);
        return is_exact && sooner < clearly_lower * own;
    }
    // A pulse repeats after two or three beats as well, and those periods are not its own.
    for (int beats = 2; period_s / beats >= longest_systole_s; beats++)
        if (repeat(period_s / beats, 1.5 * beat_tolerance) > about_as_high * own)
            return false;
    return true;
}

bool pulse_guard::is_the_pulse(double breaths_per_min) const
{
    const double period_s = 60 / breaths_per_min, steps = period_s * breath_steps_per_second;
    if (is_a_beat(period_s))
        return true;
    if (period_s / 2 > longest_beat_s)
        return false;
    // A child may well breathe on every second beat, but then the two beats do not sound alike.
    const double swing = d_levels.at(steps) - d_levels.at(steps / 2);
    // An unsteady pulse hardly repeats in the bursts, so faint, quick breaths must show some swing.
    if (lungs_are_faint() && period_s < quick_breath_s && swing < 0)
        return true;
    const thresholds& least = lungs_are_faint() ? for_faint_lungs : for_loud_lungs;
    return period_s / 2 >= least.beat_s && is_a_beat(period_s / 2) && swing < least.swing;
}

} // namespace gr::cardiosep::kernels
