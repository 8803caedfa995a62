#pragma once

#include "kernels/common/random.h"

#include <cardiosep/patient_options.h>

#include <complex>

namespace gr::cardiosep::kernels {

//! A made-up patient's wheeze and crackles, on the scale of a breath whose peak power is 1.
class added_sounds
{
public:
    explicit added_sounds(int seed) : d_random(uint64_t(seed) + 0x5eed) {}

    //! The next sample. The phase runs from 0 to 1 through a breath, which turns at 0.4.
    double next(const patient_options& options, double phase)
    {
        return wheeze(options, phase) + crackles(options, phase);
    }

private:
    double wheeze(const patient_options& options, double phase);
    double crackles(const patient_options& options, double phase);

    random_numbers d_random; // its own, so that the other sounds stay the same
    double d_wheeze_angle = 0, d_until_crackle_s = 0;
    std::complex<double> d_ringing, d_turn;
};

} // namespace gr::cardiosep::kernels
