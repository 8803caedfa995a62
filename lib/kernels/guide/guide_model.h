#pragma once

#include "kernels/common/simd.h"

#include <string_view>

namespace gr::cardiosep::kernels {

//! The guide network's weights, checked. docs/model-card.md describes the file.
struct guide_model {
    //! Throws std::invalid_argument, with the cause, unless `file` is a whole and valid model.
    explicit guide_model(std::string_view file);

    //! Rows of weights and the bias are padded to `stride` columns.
    struct dense {
        size_t inputs = 0, stride = 0;
        simd::floats weights, bias;
    };
    struct residual {
        size_t dilation, look_ahead;
        dense taps; // three matrices, the oldest frame's first
    };

    size_t look_ahead() const;

    size_t channels, memory_frames;
    std::vector<float> band_centres; // in bins
    dense stem, head;
    std::vector<residual> layers;
};

//! The guide hears, and masks, the bins under 2 kHz.
constexpr size_t guide_bins = 128;

} // namespace gr::cardiosep::kernels
