#pragma once

#include <gnuradio/cardiosep/api.h>
#include <gnuradio/sync_block.h>

#include <string>

namespace gr::cardiosep {

//! Integer PCM to float audio, with full scale at ±1.
class CARDIOSEP_API int16_converter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<int16_converter>;

    /*!
     * \param format  "s16" (shorts in this machine's byte order), "s16le", "s16be", or "s32"
     *                (ints, such as I2S slots with the sample in their top bits)
     * \param gain    a factor, 0.001 to 65536; the result saturates at ±1
     */
    static sptr make(const std::string& format = "s16", double gain = 1);
};

} // namespace gr::cardiosep
