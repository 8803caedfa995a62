#include "binding.h"

#include <gnuradio/cardiosep/breathing_estimator.h>

using namespace gr::cardiosep;

namespace {

const binding breathing([](py::module& blocks, py::module&) {
    block_class<breathing_estimator>(
        blocks, "breathing_estimator", "Lung audio at 8 kHz in; a breathing rate each second out.")
        .def(py::init(&breathing_estimator::make), "min_confidence"_a = 0.3);
});

} // namespace
