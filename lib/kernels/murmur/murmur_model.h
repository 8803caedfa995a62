#pragma once

#include "kernels/common/dense_layer.h"
#include "typical_cycle.h"

#include <string_view>

namespace gr::cardiosep::kernels {

enum murmur_timing { systolic, diastolic, both_phases, murmur_timings };

//! The murmur network's weights. training/murmur/network.py has the same sizes.
struct murmur_model {
    static constexpr size_t features = 8, context = 5;
    //! A group hears four neighbouring bands, and the next starts two further on.
    static constexpr size_t groups = murmur_bands / 2, band_channels = 16, band_dilation = 2;
    static constexpr size_t channels = 48, dilations[] = {1, 2, 4};

    //! The weights that are compiled in.
    static const murmur_model& built_in();
    explicit murmur_model(std::string_view file);

    dense_layer stem, stem_context, band_layer;
    std::vector<float> group_bias; // a row for each group
    dense_layer merge, layers[std::size(dilations)], cell_head, head;
};

} // namespace gr::cardiosep::kernels
