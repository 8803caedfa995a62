#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Frames of stft_windower in, audio out: aligned with, and as long as, what went in there.
 */
class CARDIOSEP_API inverse_stft : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<inverse_stft>;

    //! Both parameters must be those of the stft_windower.
    static sptr make(int fft_size = 512, int hop = 128);
};

} // namespace gr::cardiosep
