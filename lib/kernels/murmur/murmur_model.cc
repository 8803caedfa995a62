#include "murmur_model.h"

#include "kernels/common/built_in_file.h"
#include "kernels/common/weights_reader.h"

CARDIOSEP_BUILT_IN_FILE(murmur_weights, MURMUR_WEIGHTS)

namespace gr::cardiosep::kernels {

const murmur_model& murmur_model::built_in()
{
    static const murmur_model model(murmur_weights());
    return model;
}

murmur_model::murmur_model(std::string_view file) : group_bias(groups * band_channels)
{
    weights_reader in(file, "CSMURMUR", "murmur", 1);
    stem = in.dense(4 * features, band_channels);
    stem_context = in.dense(context, band_channels);
    in.floats(group_bias.data(), group_bias.size());
    band_layer = in.dense(3 * band_channels, band_channels);
    merge = in.dense(4 * band_channels + context, channels);
    for (dense_layer& layer : layers)
        layer = in.dense(3 * channels, channels);
    cell_head = in.dense(channels, 1);
    head = in.dense(2 * channels, 1 + murmur_timings);
    in.expect_end();
}

} // namespace gr::cardiosep::kernels
