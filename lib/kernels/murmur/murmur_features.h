#pragma once

#include "murmur_model.h"

namespace gr::cardiosep::kernels {

//! What the network is given of a typical cycle. training/murmur/network.py computes the same.
struct murmur_features {
    explicit murmur_features(const typical_cycle& typical);

    //! By cell and band, with a band of zeros at each end.
    float values[cycle_cells][murmur_bands + 2][murmur_model::features];
    float context[cycle_cells][murmur_model::context];

private:
    void write(const typical_cycle& typical);
};

} // namespace gr::cardiosep::kernels
