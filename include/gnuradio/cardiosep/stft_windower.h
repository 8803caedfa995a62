#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Audio in, STFT frames out, with a periodic Hann window.
 *
 * A frame is fft_size / 2 complex bins; bin 0 holds DC as its real part and Nyquist as its
 * imaginary part. Frame t is centred on sample t * hop. The last frame has a "stream_length" tag,
 * the number of samples. Samples that are not finite count as zero.
 */
class CARDIOSEP_API stft_windower : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<stft_windower>;

    /*!
     * \param fft_size samples in a frame, a power of two from 16 to 8192
     * \param hop samples between frames, at most half of fft_size
     */
    static sptr make(int fft_size = 512, int hop = 128);
};

} // namespace gr::cardiosep
