#pragma once

#include <gnuradio/cardiosep/parameter.h>
#include <gnuradio/sync_block.h>

namespace gr::cardiosep {

//! Integer PCM to float audio, with full scale at ±1.
class CARDIOSEP_API int16_converter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<int16_converter>;

    struct declared {
        static constexpr text format{
            "format",
            "Format",
            "s16",
            "how the input is stored. The UDP Multicast Source gives s16, in this machine's byte "
            "order. An I2S slot has its sample in the top bits of an s32",
            "s16, s16le, s16be, s32"};
        static constexpr number<double> gain{
            {"gain", "Gain", 1, 0.001, 65536, "", "a factor; the result saturates at ±1"}};
    };

    static sptr make(const std::string& format = declared::format, double gain = declared::gain);

    // Each may be called while the flowgraph runs.
    virtual void set_gain(double gain) = 0;
};

} // namespace gr::cardiosep
