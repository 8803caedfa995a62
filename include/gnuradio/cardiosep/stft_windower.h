#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Audio in, STFT frames out, with a periodic Hann window.
 *
 * A frame is fft_size / 2 complex bins; bin 0 holds DC as its real part and Nyquist as its
 * imaginary part. Frame t is centred on sample t * hop. The first frame has "fft_size" and "hop"
 * tags, and the last a "stream_length" tag, the number of samples. Samples that are not finite
 * count as zero.
 */
class CARDIOSEP_API stft_windower : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<stft_windower>;

    struct declared : shared_parameters {
    };

    static sptr make(int fft_size = declared::fft_size, int hop = declared::hop);
};

} // namespace gr::cardiosep
