#include "lung_model.h"

#include "kernels/common/built_in_file.h"

CARDIOSEP_BUILT_IN_FILE(lung_weights, LUNG_WEIGHTS)

namespace gr::cardiosep::kernels {

const lung_model& lung_model::built_in()
{
    static const lung_model model(lung_weights());
    return model;
}

lung_model::lung_model(std::string_view file)
{
    weights_reader in(file, "CSLUNGSO", "lung sound", 1);
    encoder = step_encoder::weights(in);
    merge = scaled_layer(in.dense(step_encoder::outputs, channels));
    recall = scaled_layer(in.dense(channels, channels));
    head = in.dense(channels, 3);
    for (const size_t dilation : {1, 2, 4, 8, 16})
        layers.push_back(
            {dilation, dilation < 16 ? dilation : 0, in.dense(3 * channels, channels)});
    for (residual_taps& layer : layers)
        layer.round_to_16_bits();
    in.expect_end();
}

} // namespace gr::cardiosep::kernels
