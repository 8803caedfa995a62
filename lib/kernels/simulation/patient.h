#pragma once

#include "kernels/common/random.h"

#include <array>

namespace gr::cardiosep::kernels {

struct patient_options {
    double sample_rate, heart_bpm, variability, breaths_per_min, lung_level, murmur, noise;
    uint64_t seed;
};

//! A made-up chest: two ringing valves a beat, a systolic murmur, breath noise and hiss.
class patient
{
public:
    explicit patient(const patient_options& options);

    struct sample {
        float heart, lung, mixture;
        const char* sound; //!< "S1" or "S2" at the centre of each, else null
    };
    sample next();

    //! A new heart rate holds from the next beat.
    void set_heart_rate(double bpm);
    void set_breathing_rate(double breaths_per_min);

private:
    //! White noise through two resonators, at about unit power.
    class band_noise
    {
    public:
        band_noise(double centre_hz, double quality, double sample_rate);
        double operator()(double white);

    private:
        double filter(double input);
        double d_gain, d_a1, d_a2, d_scale = 1;
        std::array<std::array<double, 2>, 2> d_state{};
    };

    void start_beat();
    double heart(double since_beat);
    double lung();

    patient_options d_options;
    random_numbers d_rhythm, d_noise;
    band_noise d_breath, d_turbulence;
    double d_pitch, d_period = 0, d_systole = 0, d_width = 0, d_strength = 1;
    double d_since_beat = -0.15, d_breath_phase = 0;
};

} // namespace gr::cardiosep::kernels
