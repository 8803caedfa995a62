#pragma once

#include "added_sounds.h"

#include <cardiosep/finding.h>
#include <cardiosep/patient_options.h>

#include <array>
#include <optional>

namespace gr::cardiosep::kernels {

//! A made-up chest: two ringing valves a beat, gallops, murmurs, breath sounds and hiss.
class patient
{
public:
    explicit patient(const patient_options& options);

    struct sample {
        float heart, lung, mixture;
        std::optional<finding> sound; //!< at the centre of each S1 and S2
    };
    sample next();

    //! The sample rate and the seed must stay the same. A new rhythm holds from the next beat.
    void set_options(const patient_options& options) { d_options = options; }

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
    double flow(double since_beat) const;
    double gallops(double since_beat) const;
    double heart(double since_beat);
    double lung();

    patient_options d_options;
    random_numbers d_rhythm, d_noise;
    band_noise d_breath, d_turbulence;
    added_sounds d_added;
    double d_pitch, d_period = 0, d_systole = 0, d_width = 0, d_strength = 1, d_s2_strength = 1;
    uint64_t d_samples = 0;
    double d_since_beat = -0.15, d_breath_phase = 0;
};

} // namespace gr::cardiosep::kernels
