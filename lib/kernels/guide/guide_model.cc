#include "guide_model.h"

#include "cardiac_states.h"
#include "kernels/common/checks.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <zlib.h>

namespace gr::cardiosep::kernels {

namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the weights file is little-endian");
constexpr std::string_view magic{"CSGUIDE\0", 8};
constexpr uint32_t format_version = 1;

class reader
{
public:
    explicit reader(std::string_view bytes) : d_bytes(bytes) {}

    bool at_end() const { return d_bytes.empty(); }

    uint32_t number()
    {
        uint32_t value;
        copy(&value, sizeof value);
        return value;
    }

    void floats(float* values, size_t count)
    {
        copy(values, count * sizeof(float));
        if (!std::all_of(values, values + count, is_audio))
            throw std::invalid_argument("it holds a weight that is not a finite number");
    }

    guide_model::dense dense(size_t inputs, size_t outputs)
    {
        guide_model::dense layer{inputs, simd::round_up(outputs, simd::lanes()), {}, {}};
        layer.weights.resize(inputs * layer.stride);
        layer.bias.resize(layer.stride);
        for (size_t row = 0; row < inputs; row++)
            floats(&layer.weights[row * layer.stride], outputs);
        floats(layer.bias.data(), outputs);
        return layer;
    }

private:
    void copy(void* to, size_t bytes)
    {
        if (bytes > d_bytes.size())
            throw std::invalid_argument("it is cut short");
        std::memcpy(to, d_bytes.data(), bytes);
        d_bytes.remove_prefix(bytes);
    }

    std::string_view d_bytes;
};

} // namespace

guide_model::guide_model(std::string_view file)
{
    if (file.substr(0, magic.size()) != magic)
        throw std::invalid_argument("it is not a guide weights file");
    reader in(file.substr(magic.size()));
    if (const uint32_t version = in.number(); version != format_version)
        throw std::invalid_argument("its format version is " + std::to_string(version) +
                                    ", and this release reads version 1");
    const size_t checked = file.size() - sizeof(uint32_t);
    if (crc32_z(0, reinterpret_cast<const Bytef*>(file.data()), checked) !=
        reader(file.substr(checked)).number())
        throw std::invalid_argument("it is damaged or cut short: the checksum does not match");

    band_centres.resize(in_range("bands", in.number(), 2, guide_bins));
    channels = in_range("channels", in.number(), 1, 1024);
    layers.resize(in_range("layers", in.number(), 1, 64));
    memory_frames = in_range("memory frames", in.number(), 1, 4096);
    for (residual& layer : layers) {
        layer.dilation = in_range("dilation", in.number(), 1, 1024);
        layer.look_ahead = in_range("look-ahead", in.number(), 0, 2 * layer.dilation);
    }
    in.floats(band_centres.data(), band_centres.size());
    if (!std::is_sorted(band_centres.begin(), band_centres.end(), std::less_equal()))
        throw std::invalid_argument("its band centres do not rise");

    stem = in.dense(2 * band_centres.size(), channels);
    for (residual& layer : layers)
        layer.taps = in.dense(3 * channels, channels);
    head = in.dense(channels, band_centres.size() + sizeof(cardiac_states) / sizeof(float));
    in.number(); // the checksum
    if (!in.at_end())
        throw std::invalid_argument("it is longer than its header says");
}

size_t guide_model::look_ahead() const
{
    size_t frames = 0;
    for (const residual& layer : layers)
        frames += layer.look_ahead;
    return frames;
}

} // namespace gr::cardiosep::kernels
