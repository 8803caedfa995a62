#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief A heart rate each second, from heart frames and, if connected, the states of a guide.
 *
 * With states it counts beats; without them it takes the tallest autocorrelation peak of the energy
 * envelope. Each reading is a dictionary on the port "rate", and an item on the optional output:
 * beats a minute, or 0 for none, 16 times over. A last message, marked final, follows the end of
 * the stream.
 */
class CARDIOSEP_API hr_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hr_estimator>;

    /*!
     * \param sample_rate of the audio behind the frames, in Hz
     * \param fft_size as in the stft_windower
     * \param hop as in the stft_windower
     * \param min_bpm the slowest rate that is reported
     * \param max_bpm the fastest rate that is reported
     * \param window_s the past that a reading covers, in seconds
     * \param min_confidence with states: no rate is given under this confidence
     * \param threshold without states: the envelope is zeroed under this share of its peak
     * \param min_periodicity without states: no rate is given under this autocorrelation
     */
    static sptr make(double sample_rate = 8000,
                     int fft_size = 512,
                     int hop = 128,
                     double min_bpm = 30,
                     double max_bpm = 240,
                     double window_s = 10,
                     double min_confidence = 0.6,
                     double threshold = 0.2,
                     double min_periodicity = 0);
};

} // namespace gr::cardiosep
