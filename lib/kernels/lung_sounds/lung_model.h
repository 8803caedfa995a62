#pragma once

#include "kernels/common/residual_stream.h"
#include "step_encoder.h"

#include <string_view>

namespace gr::cardiosep::kernels {

//! The lung sound network's weights. training/lung_sounds/network.py defines the network.
struct lung_model {
    static constexpr size_t channels = 96, early_layers = 2, memory_steps = 80;

    static const lung_model& built_in();
    //! Throws std::invalid_argument, with the cause, unless `file` is a whole and valid model.
    explicit lung_model(std::string_view file);

    step_encoder::weights encoder;
    scaled_layer merge, recall;
    dense_layer head;
    std::vector<residual_taps> layers;
};

} // namespace gr::cardiosep::kernels
