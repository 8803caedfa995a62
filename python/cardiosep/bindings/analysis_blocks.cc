#include "binding.h"

#include <gnuradio/cardiosep/beat_detector.h>
#include <gnuradio/cardiosep/breathing_estimator.h>
#include <gnuradio/cardiosep/guide.h>
#include <gnuradio/cardiosep/hr_estimator.h>
#include <gnuradio/cardiosep/lung_sound_detector.h>
#include <gnuradio/cardiosep/murmur_detector.h>
#include <gnuradio/cardiosep/nmf_separator.h>

using namespace gr::cardiosep;

namespace {

guide::sptr make_guide(py::object weights)
{
    return guide::make(weights_path(weights));
}

const binding analysis_blocks([](py::module& blocks, py::module&) {
    {
        using declared = guide::declared;
        bind_block<guide>(blocks,
                          "guide",
                          "Frames in; a heart mask, cardiac states and a noise mask out.",
                          make_guide,
                          declared::weights)
            .def_property_readonly("latency_s", &guide::latency_s)
            .def_property_readonly("models_noise", &guide::models_noise);
    }
    bind_adjustable<nmf_separator, splitter_options>(
        blocks,
        "nmf_separator",
        "Frames, and optionally masks, in; heart, lung and noise frames out.");
    bind_adjustable<hr_estimator, heart_rate_options>(
        blocks, "hr_estimator", "Heart frames, and optionally states, in; a rate each second out.");
    bind_adjustable<beat_detector, beat_options>(
        blocks, "beat_detector", "States, and optionally audio, in; S1, S2 and the rhythm out.");
    bind_block<murmur_detector>(
        blocks,
        "murmur_detector",
        "Audio at 8 kHz and states in; each second, whether a murmur is heard.",
        &murmur_detector::make);
    bind_block<lung_sound_detector>(blocks,
                                    "lung_sound_detector",
                                    "Frames and the guide's masks in; wheezes and crackles out.",
                                    &lung_sound_detector::make);
    bind_adjustable<breathing_estimator, breathing_options>(
        blocks, "breathing_estimator", "Lung audio at 8 kHz in; a breathing rate each second out.");
});

} // namespace
