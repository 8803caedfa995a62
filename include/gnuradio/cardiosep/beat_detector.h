#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Finds S1 and S2 in the states of a guide.
 *
 * Each sound is a dictionary on the port "beats", 2 to 3 s after it was heard. Audio on the
 * optional second input leaves by the optional output just as late, with "S1" and "S2" tags.
 */
class CARDIOSEP_API beat_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<beat_detector>;

    /*!
     * \param sample_rate of the audio that is tagged, in Hz
     * \param min_confidence sounds under this confidence are left out
     */
    static sptr make(double sample_rate = 8000, double min_confidence = 0.25);
};

} // namespace gr::cardiosep
