#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Frames of stft_windower in, audio out: aligned with, and as long as, what went in there.
 */
class CARDIOSEP_API inverse_stft : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<inverse_stft>;

    struct declared : shared_parameters {
    };

    static sptr make(int fft_size = declared::fft_size, int hop = declared::hop);
};

} // namespace gr::cardiosep
