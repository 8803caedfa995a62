#include "lung_model.h"

#include "kernels/common/built_in_file.h"
#include "kernels/common/weights_reader.h"
#include "lung_features.h"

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
    tone_layers[0] = in.dense(2 * 4 * lung_frame::planes, tone_channels[0]);
    tone_layers[1] = in.dense(4 * 3 * tone_channels[0], tone_channels[1]);
    tone_layers[2] = in.dense(2 * 2 * tone_channels[1], tone_channels[2]);
    pulse_layers[0] = in.dense(8 * lung_frame::bands, pulse_channels);
    pulse_layers[1] = in.dense(4 * pulse_channels, pulse_channels);
    pulse_levels = in.dense(step_frames * lung_frame::bands, pulse_channels);
    merge = in.dense(merged, channels);
    recall = in.dense(channels, channels);
    head = in.dense(channels, 3);
    for (const size_t dilation : {1, 2, 4, 8, 16})
        layers.push_back(
            {dilation, dilation < 16 ? dilation : 0, in.dense(3 * channels, channels)});
    in.expect_end();
}

} // namespace gr::cardiosep::kernels
