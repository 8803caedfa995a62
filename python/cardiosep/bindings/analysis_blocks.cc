#include "binding.h"

#include <gnuradio/cardiosep/beat_detector.h>
#include <gnuradio/cardiosep/guide.h>
#include <gnuradio/cardiosep/hr_estimator.h>
#include <gnuradio/cardiosep/nmf_separator.h>

using namespace gr::cardiosep;

namespace {

guide::sptr make_guide(py::object weights)
{
    if (!py::bool_(weights))
        weights = py::module::import("gnuradio.cardiosep.data").attr("GUIDE_WEIGHTS");
    return guide::make(py::module::import("os").attr("fsencode")(weights).cast<std::string>());
}

const binding analysis_blocks([](py::module& blocks, py::module&) {
    block_class<guide>(blocks, "guide", "Frames in; a heart mask and cardiac states out.")
        .def(py::init(&make_guide), "weights"_a = py::none())
        .def_property_readonly("latency_s", &guide::latency_s);

    block_class<nmf_separator>(
        blocks, "nmf_separator", "Frames, and optionally a mask, in; heart and lung frames out.")
        .def(py::init(&nmf_separator::make),
             "sample_rate"_a = 8000,
             "fft_size"_a = 512,
             "hop"_a = 128,
             "components"_a = 32,
             "iterations"_a = 100,
             "sparsity"_a = 0,
             "tolerance"_a = 0.01,
             "window_s"_a = 10,
             "step_s"_a = 1,
             "cutoff_hz"_a = 260,
             "heart_share"_a = 0.85,
             "refinement"_a = 0.4,
             "threads"_a = 1);

    block_class<hr_estimator>(
        blocks, "hr_estimator", "Heart frames, and optionally states, in; a rate each second out.")
        .def(py::init(&hr_estimator::make),
             "sample_rate"_a = 8000,
             "fft_size"_a = 512,
             "hop"_a = 128,
             "min_bpm"_a = 30,
             "max_bpm"_a = 240,
             "window_s"_a = 10,
             "min_confidence"_a = 0.6,
             "threshold"_a = 0.2,
             "min_periodicity"_a = 0);

    block_class<beat_detector>(
        blocks, "beat_detector", "States, and optionally audio, in; S1 and S2 out.")
        .def(py::init(&beat_detector::make), "sample_rate"_a = 8000, "min_confidence"_a = 0.25);
});

} // namespace
