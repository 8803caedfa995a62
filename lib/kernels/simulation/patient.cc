#include "patient.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double loudness = 0.25;
constexpr double fade_from_bpm = 90, faded_at_bpm = 130; // S2, as after exercise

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
      d_breath(230, 0.7, options.sample_rate), d_turbulence(160, 1.0, options.sample_rate),
      d_added(options.seed), d_pitch(55 + 20 * d_rhythm.uniform())
{
    start_beat();
}

void patient::start_beat()
{
    const double mean = d_options.heart_bpm > 0 ? 60 / d_options.heart_bpm : 1;
    d_systole = std::min({0.33 * std::pow(mean, 0.6), 0.48 * mean, 0.42});
    d_width = std::min(0.13, 0.75 * d_systole);
    double period = mean * (1 + d_options.variability * d_rhythm.normal());
    if (const double spread = 0.25 * d_options.irregularity; spread > 0)
        period *= std::exp(spread * d_rhythm.normal() - spread * spread / 2);
    d_period = std::max(period, d_systole + d_width);
    d_strength = d_options.heart_bpm > 0 ? 1 + 0.08 * d_rhythm.normal() : 0;
    const double exertion = (d_options.heart_bpm - fade_from_bpm) / (faded_at_bpm - fade_from_bpm);
    d_s2_strength = 1 - d_options.s2_fade * std::clamp(exertion, 0.0, 1.0);
}

//! How loud the turbulence is. Its scale is that of the murmur parameters.
double patient::flow(double time) const
{
    const double through_systole = (time - 0.5 * d_width) / (d_systole - 0.4 * d_width);
    const double systolic =
        through_systole > 0 && through_systole < 1 ? std::sin(M_PI * through_systole) : 0;
    const double opens = d_systole + 0.4 * d_width, lasts = 0.85 * (d_period - opens);
    const double through_diastole = (time - opens) / lasts;
    const double diastolic = through_diastole > 0 && through_diastole < 1
                                 ? std::min(12 * through_diastole, 1.09 * (1 - through_diastole))
                                 : 0;
    // Loudest at S2, and never silent.
    const double swell = time < opens ? time / opens : (d_period - time) / (d_period - opens);
    const double continuous = 0.25 + 0.75 * std::max(swell, 0.0);
    return 0.3 * d_options.murmur * systolic + 0.3 * d_options.diastolic_murmur * diastolic +
           0.3 * d_options.continuous_murmur * continuous;
}

double patient::gallops(double time) const
{
    const double diastole = d_period - d_systole, width = std::min(0.09, 0.3 * diastole);
    const double third = d_systole + std::min(0.16, 0.4 * diastole),
                 fourth = d_period - 1.2 * width;
    return 0.6 * (d_options.s3 * valve_sound(time - third, width, 0.7 * d_pitch) +
                  d_options.s4 * valve_sound(time - fourth, width, 0.65 * d_pitch));
}

double patient::heart(double time)
{
    const double s2 = valve_sound(time - d_systole, 0.75 * d_width, 1.4 * d_pitch);
    return d_strength * (valve_sound(time, d_width, d_pitch) + 0.75 * d_s2_strength * s2 +
                         flow(time) * d_turbulence(d_noise.normal()) + gallops(time));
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
    const double level = 0.35 * d_options.lung_level;
    return d_options.breaths_per_min > 0
               ? level * flow * breath + level * d_added.next(d_options, phase)
               : 0;
}

patient::sample patient::next()
{
    if (d_since_beat >= d_period) {
        d_since_beat -= d_period;
        start_beat();
    }
    const double now = d_since_beat;
    d_since_beat += 1 / d_options.sample_rate;
    const double time_s = d_samples++ / d_options.sample_rate;
    const auto sound = [&](const char* name, double start, double width) -> std::optional<finding> {
        const double before = sound_centre * width;
        if (d_strength <= 0 || start + before < now || start + before >= d_since_beat)
            return {};
        finding found("beat", time_s, 1);
        found.set("sound", name);
        found.set("start_s", time_s - before);
        found.set("end_s", time_s - before + width);
        return found;
    };

    sample out;
    out.heart = loudness * heart(now);
    out.lung = loudness * lung();
    out.mixture = out.heart + out.lung + loudness * 0.2 * d_options.noise * d_noise.normal();
    out.sound = sound("S1", 0, d_width);
    if (!out.sound)
        out.sound = sound("S2", d_systole, 0.75 * d_width);
    return out;
}

} // namespace gr::cardiosep::kernels
