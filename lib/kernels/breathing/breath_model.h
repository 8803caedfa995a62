#pragma once

#include "breath_features.h"
#include "kernels/common/residual_stream.h"

#include <string_view>

namespace gr::cardiosep::kernels {

//! The breathing network's weights. training/breathing/network.py has the same sizes.
struct breath_model {
    static constexpr size_t inputs = 2 * breath_bands + 3, channels = 32;
    static constexpr size_t traits = 4, trait_size = 4, embedding = traits * trait_size;
    static constexpr size_t dilations[] = {1, 2, 4, 8}, period_dilations[] = {1, 3};
    //! How soon each memory fades, and the longest lag, in steps.
    static constexpr float memories[] = {35, 120, 350};
    static constexpr size_t lags = 240;
    //! The periods that are tried, in steps, and the multiples of each that are looked at.
    static constexpr size_t periods = 96;
    static constexpr double shortest_period = 5.5, longest_period = 125;
    static constexpr float multiples[] = {1 / 3.0f, 0.5f, 2 / 3.0f, 1, 1.5f, 2, 3, 4};
    //! One for each memory and trait, and one for each memory that says how much was heard.
    static constexpr size_t series = std::size(memories) * (traits + 1);

    //! The weights that are compiled in.
    static const breath_model& built_in();
    explicit breath_model(std::string_view file);

    dense_layer stem, embed;
    std::vector<residual_taps> layers;
    dense_layer by_period, by_strength, period_layers[std::size(period_dilations)], head;
    std::vector<float> period_bias; // a row for each period
};

} // namespace gr::cardiosep::kernels
