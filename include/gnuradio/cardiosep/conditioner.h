#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Readies audio for analysis, with no delay.
 *
 * It removes a DC offset, zeroes samples that are not finite and tags them "lost", and tags flat
 * tops "clipped".
 */
class CARDIOSEP_API conditioner : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<conditioner>;

    //! \param sample_rate in Hz
    static sptr make(double sample_rate = 8000);
};

} // namespace gr::cardiosep
