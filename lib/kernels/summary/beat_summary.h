#pragma once

#include "cycle_phases.h"
#include "variability.h"

#include <cardiosep/readings.h>

namespace gr::cardiosep::kernels {

//! Systole, diastole and variability. With no heart rate the beats are not trusted for them.
class beat_summary final : public summariser
{
public:
    void add(const finding& sound) override
    {
        const bool is_s1 = sound.text("sound") == "S1";
        d_phases.add(sound.time_s, is_s1, sound.confidence);
        if (is_s1)
            d_variability.add({sound.time_s, sound.confidence, sound.number("correlation")});
    }

    void report(summary& whole) const override
    {
        const beat_summary no_beats;
        const beat_summary& trusted = whole.number("heart_rate_bpm") ? *this : no_beats;
        trusted.d_phases.report(whole);
        trusted.d_variability.report(whole);
    }

private:
    cycle_phases d_phases;
    variability d_variability;
};

} // namespace gr::cardiosep::kernels
