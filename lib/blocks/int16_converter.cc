#include <gnuradio/cardiosep/int16_converter.h>
#include <gnuradio/io_signature.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <atomic>

namespace gr::cardiosep {
namespace {

constexpr float full_scale_16 = 32768.0f;
constexpr float full_scale_32 = 2147483648.0f;
constexpr int swap_buffer_samples = 4096;

enum class layout { native_16, swapped_16, native_32 };

layout parse_layout(const std::string& format)
{
    constexpr bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    if (format == "s16") {
        return layout::native_16;
    }
    if (format == "s16le" || format == "s16be") {
        return (format == "s16le") == little_endian ? layout::native_16 : layout::swapped_16;
    }
    return layout::native_32;
}

class int16_converter_impl final : public int16_converter
{
public:
    int16_converter_impl(layout input, float gain)
        : gr::sync_block("int16_converter",
                         gr::io_signature::make(
                             1, 1, input == layout::native_32 ? sizeof(int32_t) : sizeof(int16_t)),
                         gr::io_signature::make(1, 1, sizeof(float))),
          d_layout(input), d_gain(gain), d_swapped(swap_buffer_samples)
    {
    }

    void set_gain(double gain) override { d_gain = declared::gain.checked(gain); }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        auto* out = static_cast<float*>(outputs[0]);
        if (d_layout == layout::native_32) {
            volk_32i_s32f_convert_32f(
                out, static_cast<const int32_t*>(inputs[0]), full_scale_32, count);
        } else {
            const auto* in = static_cast<const int16_t*>(inputs[0]);
            if (d_layout == layout::swapped_16) {
                count = std::min(count, swap_buffer_samples);
                std::copy_n(in, count, d_swapped.data());
                volk_16u_byteswap(reinterpret_cast<uint16_t*>(d_swapped.data()), count);
                in = d_swapped.data();
            }
            volk_16i_s32f_convert_32f(out, in, full_scale_16, count);
        }
        // Apart from the conversion, whose vector and scalar parts agree only for powers of two.
        if (const float gain = d_gain; gain != 1) {
            std::transform(out, out + count, out, [gain](float sample) {
                return std::clamp(sample * gain, -1.0f, 1.0f);
            });
        }
        return count;
    }

private:
    const layout d_layout;
    std::atomic<float> d_gain;
    volk::vector<int16_t> d_swapped;
};

} // namespace

int16_converter::sptr int16_converter::make(const std::string& format, double gain)
{
    return gnuradio::make_block_sptr<int16_converter_impl>(
        parse_layout(declared::format.checked(format)),
        static_cast<float>(declared::gain.checked(gain)));
}

} // namespace gr::cardiosep
