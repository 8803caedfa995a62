#include "binding.h"

#include <gnuradio/cardiosep/beat_detector.h>
#include <gnuradio/cardiosep/breathing_estimator.h>
#include <gnuradio/cardiosep/guide.h>
#include <gnuradio/cardiosep/hr_estimator.h>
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
    {
        using declared = nmf_separator::declared;
        bind_block<nmf_separator>(
            blocks,
            "nmf_separator",
            "Frames, and optionally masks, in; heart, lung and noise frames out.",
            &nmf_separator::make,
            declared::sample_rate,
            declared::fft_size,
            declared::hop,
            declared::components,
            declared::iterations,
            declared::sparsity,
            declared::tolerance,
            declared::window_s,
            declared::step_s,
            declared::cutoff_hz,
            declared::heart_share,
            declared::refinement,
            declared::threads)
            .def("set_iterations", &nmf_separator::set_iterations, "iterations"_a, unlocked)
            .def("set_sparsity", &nmf_separator::set_sparsity, "sparsity"_a, unlocked)
            .def("set_tolerance", &nmf_separator::set_tolerance, "tolerance"_a, unlocked)
            .def("set_cutoff_hz", &nmf_separator::set_cutoff_hz, "cutoff_hz"_a, unlocked)
            .def("set_heart_share", &nmf_separator::set_heart_share, "heart_share"_a, unlocked)
            .def("set_refinement", &nmf_separator::set_refinement, "refinement"_a, unlocked)
            .def("set_threads", &nmf_separator::set_threads, "threads"_a, unlocked);
    }
    {
        using declared = hr_estimator::declared;
        bind_block<hr_estimator>(blocks,
                                 "hr_estimator",
                                 "Heart frames, and optionally states, in; a rate each second out.",
                                 &hr_estimator::make,
                                 declared::sample_rate,
                                 declared::fft_size,
                                 declared::hop,
                                 declared::min_bpm,
                                 declared::max_bpm,
                                 declared::window_s,
                                 declared::min_confidence,
                                 declared::threshold,
                                 declared::min_periodicity)
            .def("set_min_bpm", &hr_estimator::set_min_bpm, "min_bpm"_a, unlocked)
            .def("set_max_bpm", &hr_estimator::set_max_bpm, "max_bpm"_a, unlocked)
            .def("set_window_s", &hr_estimator::set_window_s, "window_s"_a, unlocked)
            .def("set_min_confidence",
                 &hr_estimator::set_min_confidence,
                 "min_confidence"_a,
                 unlocked)
            .def("set_threshold", &hr_estimator::set_threshold, "threshold"_a, unlocked)
            .def("set_min_periodicity",
                 &hr_estimator::set_min_periodicity,
                 "min_periodicity"_a,
                 unlocked);
    }
    {
        using declared = beat_detector::declared;
        bind_block<beat_detector>(blocks,
                                  "beat_detector",
                                  "States, and optionally audio, in; S1 and S2 out.",
                                  &beat_detector::make,
                                  declared::sample_rate,
                                  declared::min_confidence)
            .def("set_min_confidence",
                 &beat_detector::set_min_confidence,
                 "min_confidence"_a,
                 unlocked);
    }
    {
        using declared = breathing_estimator::declared;
        bind_block<breathing_estimator>(blocks,
                                        "breathing_estimator",
                                        "Lung audio at 8 kHz in; a breathing rate each second out.",
                                        &breathing_estimator::make,
                                        declared::min_confidence,
                                        declared::method)
            .def("set_min_confidence",
                 &breathing_estimator::set_min_confidence,
                 "min_confidence"_a,
                 unlocked);
    }
});

} // namespace
