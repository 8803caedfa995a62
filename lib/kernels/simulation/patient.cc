#include "patient.h"

#include "kernels/common/checks.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double loudness = 0.25;

//! Three partials under an envelope that rises fast and dies away within `width` seconds.
double valve_sound(double time, double width, double pitch)
{
    if (time <= 0 || time >= width)
        return 0;
    const double envelope = std::pow(std::sin(M_PI * std::pow(time / width, 0.75)), 4);
    const double phase = 2 * M_PI * pitch * time * (1 - 0.15 * time / width);
    return envelope * (std::sin(phase) + 0.5 * std::sin(1.7 * phase) + 0.2 * std::sin(2.6 * phase));
}

constexpr double sound_centre = 0.4; // where in its width that envelope peaks

} // namespace

patient::band_noise::band_noise(double centre_hz, double quality, double sample_rate)
{
    const double angle = 2 * M_PI * centre_hz / sample_rate,
                 damping = std::sin(angle) / quality / 2;
    d_gain = damping / (1 + damping);
    d_a1 = -2 * std::cos(angle) / (1 + damping);
    d_a2 = (1 - damping) / (1 + damping);
    double energy = 0;
    for (int n = 0; n < sample_rate / 10; n++)
        energy += std::pow(filter(n == 0), 2);
    d_scale = 1 / std::sqrt(energy);
}

double patient::band_noise::filter(double input)
{
    for (auto& state : d_state) {
        const double output = d_gain * input + state[0];
        state = {state[1] - d_a1 * output, -d_gain * input - d_a2 * output};
        input = output;
    }
    return input;
}

double patient::band_noise::operator()(double white)
{
    return d_scale * filter(white);
}

patient::patient(const patient_options& options)
    : d_options(options), d_rhythm(options.seed), d_noise(~options.seed),
      d_breath(230, 0.7, valid_sample_rate(options.sample_rate)),
      d_turbulence(160, 1.0, options.sample_rate), d_pitch(55 + 20 * d_rhythm.uniform())
{
    set_heart_rate(options.heart_bpm);
    set_breathing_rate(options.breaths_per_min);
    in_range("variability", options.variability, 0, 0.3);
    in_range("lung_level", options.lung_level, 0, 10);
    in_range("murmur", options.murmur, 0, 1);
    in_range("noise", options.noise, 0, 10);
    start_beat();
}

void patient::set_heart_rate(double bpm)
{
    d_options.heart_bpm = bpm == 0 ? 0 : in_range("heart_bpm (0 for no heart)", bpm, 25, 250);
}

void patient::set_breathing_rate(double breaths_per_min)
{
    d_options.breaths_per_min = in_range("breaths_per_min", breaths_per_min, 0, 100);
}

void patient::start_beat()
{
    const double mean = d_options.heart_bpm > 0 ? 60 / d_options.heart_bpm : 1;
    d_systole = std::min({0.33 * std::pow(mean, 0.6), 0.48 * mean, 0.42});
    d_width = std::min(0.13, 0.75 * d_systole);
    d_period =
        std::max(mean * (1 + d_options.variability * d_rhythm.normal()), d_systole + d_width);
    d_strength = d_options.heart_bpm > 0 ? 1 + 0.08 * d_rhythm.normal() : 0;
}

double patient::heart(double time)
{
    const double through_systole = (time - 0.5 * d_width) / (d_systole - 0.4 * d_width);
    const double flow =
        through_systole > 0 && through_systole < 1 ? std::sin(M_PI * through_systole) : 0;
    return d_strength * (valve_sound(time, d_width, d_pitch) +
                         0.75 * valve_sound(time - d_systole, 0.75 * d_width, 1.4 * d_pitch) +
                         0.3 * d_options.murmur * flow * d_turbulence(d_noise.normal()));
}

double patient::lung()
{
    // Breathing in is louder than breathing out, and a pause follows.
    d_breath_phase += d_options.breaths_per_min / 60 / d_options.sample_rate;
    d_breath_phase -= std::floor(d_breath_phase);
    const double phase = d_breath_phase;
    const double flow = phase < 0.4    ? std::sin(M_PI * phase / 0.4)
                        : phase < 0.85 ? 0.5 * std::sin(M_PI * (phase - 0.4) / 0.45)
                                       : 0;
    const double breath = d_breath(d_noise.normal());
    return d_options.breaths_per_min > 0 ? 0.35 * d_options.lung_level * flow * breath : 0;
}

patient::sample patient::next()
{
    if (d_since_beat >= d_period) {
        d_since_beat -= d_period;
        start_beat();
    }
    const double now = d_since_beat;
    d_since_beat += 1 / d_options.sample_rate;
    const auto passes = [&](double time) {
        return d_strength > 0 && now <= time && time < d_since_beat;
    };

    sample out;
    out.heart = loudness * heart(now);
    out.lung = loudness * lung();
    out.mixture = out.heart + out.lung + loudness * 0.2 * d_options.noise * d_noise.normal();
    out.sound = passes(sound_centre * d_width)                      ? "S1"
                : passes(d_systole + sound_centre * 0.75 * d_width) ? "S2"
                                                                    : nullptr;
    return out;
}

} // namespace gr::cardiosep::kernels
