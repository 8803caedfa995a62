#pragma once

#include "kernels/common/residual_stream.h"

#include <string_view>

namespace gr::cardiosep::kernels {

//! The lung sound network's weights. training/lung_sounds/network.py defines the network.
struct lung_model {
    static constexpr size_t step_frames = 4;
    static constexpr size_t tone_channels[] = {16, 32, 32}, pulse_channels = 48, channels = 96;
    static constexpr size_t groups = 4, merged = 288; //!< of tones by frequency; and all inputs
    static constexpr size_t early_layers = 2, memory_steps = 80;

    static const lung_model& built_in();
    //! Throws std::invalid_argument, with the cause, unless `file` is a whole and valid model.
    explicit lung_model(std::string_view file);

    dense_layer tone_layers[3]; // their inputs run by time, frequency and channel
    dense_layer pulse_layers[2], pulse_levels, merge, recall, head;
    std::vector<residual_taps> layers;
};

} // namespace gr::cardiosep::kernels
