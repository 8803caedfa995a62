#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Changes the sample rate by any ratio, keeping the start, the end and the tags in place.
 */
class CARDIOSEP_API resampler : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<resampler>;

    //! Both rates are in Hz.
    static sptr make(double input_rate, double output_rate);
};

} // namespace gr::cardiosep
