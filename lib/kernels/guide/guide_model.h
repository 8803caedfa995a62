#pragma once

#include "kernels/common/banded_matrix.h"
#include "kernels/common/residual_stream.h"

#include <optional>
#include <string_view>

namespace gr::cardiosep::kernels {

//! The guide network's weights, checked. docs/model-card.md describes the file.
struct guide_model {
    //! Throws std::invalid_argument, with the cause, unless `file` is a whole and valid model.
    explicit guide_model(std::string_view file);

    struct attention_layer {
        size_t before_layer, heads, key_size, value_size, nearest_lag, lags;
        dense_layer project; // to the queries, the keys and the values
        dense_layer merge;
    };

    size_t look_ahead() const;
    //! Throws std::invalid_argument unless the model has a noise mask.
    void require_noise() const;

    size_t channels, memory_frames, bands, timing_bands = 0;
    //! The triangular bands: from the bins' power, from pairs of bins, and back to a mask.
    banded_matrix gather, gather_pairs, spread;
    dense_layer stem, head;
    std::vector<residual_taps> layers;

    // Format 1 has none of these.
    bool models_noise = false;
    std::optional<attention_layer> attention;
    std::optional<dense_layer> shortcut;
};

//! Added to the power of each band.
constexpr float guide_power_floor = 1e-7f;
//! The guide hears the bins under 2 kHz, but for the two that a DC offset reaches.
constexpr size_t guide_bins = 128, first_heard_bin = 2;

} // namespace gr::cardiosep::kernels
