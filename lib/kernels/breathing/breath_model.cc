#include "breath_model.h"

#include "kernels/common/built_in_file.h"
#include "kernels/common/weights_reader.h"

CARDIOSEP_BUILT_IN_FILE(breath_weights, BREATH_WEIGHTS)

namespace gr::cardiosep::kernels {

const breath_model& breath_model::built_in()
{
    static const breath_model model(breath_weights());
    return model;
}

breath_model::breath_model(std::string_view file) : period_bias(periods * channels)
{
    weights_reader in(file, "CSBREATH", "breathing", 1);
    stem = in.dense(inputs, channels);
    for (const size_t dilation : dilations)
        layers.push_back({dilation, 0, in.dense(3 * channels, channels)});
    embed = in.dense(channels, embedding);
    by_period = in.matrix(std::size(multiples) * series, channels);
    by_strength = in.dense(series, channels);
    in.floats(period_bias.data(), period_bias.size());
    for (dense_layer& layer : period_layers)
        layer = in.dense(3 * channels, channels);
    head = in.dense(channels, 1);
    in.expect_end();
}

} // namespace gr::cardiosep::kernels
