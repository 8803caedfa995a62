#include "guide_model.h"

#include "cardiac_states.h"
#include "kernels/common/checks.h"
#include "kernels/common/weights_reader.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr std::string_view magic{"CSGUIDE\0", 8};
constexpr uint32_t newest_format = 2;
constexpr size_t most_lags = 1024;

//! Bins by bands: triangles between the centres, which sum to one at every bin.
dense_layer read_triangles(weights_reader& in, size_t bands)
{
    std::vector<float> centres(bands);
    in.floats(centres.data(), bands);
    if (!std::is_sorted(centres.begin(), centres.end(), std::less_equal()))
        throw std::invalid_argument("its band centres do not rise");
    dense_layer triangles(guide_bins, bands);
    for (size_t k = 0, band = 0; k < guide_bins; k++) {
        while (band + 2 < bands && centres[band + 1] <= k)
            band++;
        const float share = (k - centres[band]) / (centres[band + 1] - centres[band]);
        triangles.weight(k, band + 1) = std::clamp(share, 0.0f, 1.0f);
        triangles.weight(k, band) = 1 - triangles.weight(k, band + 1);
    }
    return triangles;
}

size_t in_sixteens(const char* name, size_t value, size_t most)
{
    if (in_range(name, value, 16, most) % 16 != 0)
        throw std::invalid_argument(std::string(name) + " must be a multiple of 16");
    return value;
}

guide_model::attention_layer read_attention_sizes(weights_reader& in, size_t layers)
{
    guide_model::attention_layer attention;
    attention.before_layer = in_range("the attention's layer", in.number(), 0, layers - 1);
    attention.heads = in_range("heads", in.number(), 1, 16);
    attention.key_size = in_range("key size", in.number(), 1, 256);
    attention.value_size = in_sixteens("value size", in.number(), 256);
    attention.nearest_lag = in_range("nearest lag", in.number(), 1, 1024);
    attention.lags = in_sixteens("lags", in.number(), most_lags);
    return attention;
}

} // namespace

guide_model::guide_model(std::string_view file)
{
    weights_reader in(file, magic, "guide", newest_format);
    bands = in_range("bands", in.number(), 2, guide_bins);
    channels = in_range("channels", in.number(), 1, 1024);
    std::vector<std::pair<size_t, size_t>> shapes(in_range("layers", in.number(), 1, 64));
    memory_frames = in_range("memory frames", in.number(), 1, 4096);
    if (in.version() >= 2) {
        models_noise = true;
        timing_bands = in_range("timing bands", in.number(), 2, guide_bins);
        attention = read_attention_sizes(in, shapes.size());
    }
    for (auto& [dilation, ahead] : shapes) {
        dilation = in_range("dilation", in.number(), 1, 1024);
        ahead = in_range("look-ahead", in.number(), 0, 2 * dilation);
    }
    dense_layer triangles = read_triangles(in, bands), transposed(bands, guide_bins);
    for (size_t band = 0; band < bands; band++)
        for (size_t k = 0; k < guide_bins; k++)
            transposed.weight(band, k) = triangles.weight(k, band);
    std::fill(triangles.bias.begin(), triangles.bias.end(), guide_power_floor);
    gather = banded_matrix(triangles);
    spread = banded_matrix(transposed);
    if (timing_bands > 0)
        gather_pairs = banded_matrix(read_triangles(in, timing_bands));

    stem = in.dense(2 * (bands + timing_bands), channels);
    for (const auto& [dilation, ahead] : shapes)
        layers.emplace_back(dilation, ahead, in.dense(3 * channels, channels));
    const size_t outputs = (1 + models_noise) * bands + sizeof(cardiac_states) / sizeof(float);
    head = in.dense(channels, outputs);
    if (attention) {
        shortcut = in.matrix(bands, outputs);
        const size_t values = attention->heads * attention->value_size;
        attention->project =
            in.dense(channels, 2 * attention->heads * attention->key_size + values);
        attention->merge = in.dense(values, channels);
    }
    in.expect_end();
}

void guide_model::require_noise() const
{
    if (!models_noise)
        throw std::invalid_argument("these weights are of format 1, which has no noise mask: "
                                    "leave noise out, or use the built-in weights");
}

size_t guide_model::look_ahead() const
{
    size_t frames = 0;
    for (const residual_taps& layer : layers)
        frames += layer.look_ahead;
    return frames;
}

} // namespace gr::cardiosep::kernels
