#include "breath_model.h"

#include "kernels/common/weights_reader.h"

// Compiled in, so that the block needs no file.
asm(".pushsection .rodata\n"
    "cardiosep_breath_weights:\n"
    ".incbin \"" BREATH_WEIGHTS "\"\n"
    "cardiosep_breath_weights_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char cardiosep_breath_weights[];
extern "C" [[gnu::visibility("hidden")]] const char cardiosep_breath_weights_end[];

namespace gr::cardiosep::kernels {

const breath_model& breath_model::built_in()
{
    const size_t size =
        uintptr_t(cardiosep_breath_weights_end) - uintptr_t(cardiosep_breath_weights);
    static const breath_model model({cardiosep_breath_weights, size});
    return model;
}

breath_model::breath_model(std::string_view file) : period_bias(periods * channels)
{
    weights_reader in(file, "CSBREATH", "breathing", 1);
    stem = in.dense(inputs, channels);
    for (dense_layer& layer : layers)
        layer = in.dense(3 * channels, channels);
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
