#pragma once

#include "murmur_model.h"

namespace gr::cardiosep::kernels {

struct murmur_opinion {
    double likelihood;
    // These two say where a murmur is, if there is one.
    murmur_timing timing;
    std::array<float, cycle_cells> sounding; //!< the probability, by cell
};

murmur_opinion judge(const murmur_model& model, const typical_cycle& typical);

} // namespace gr::cardiosep::kernels
