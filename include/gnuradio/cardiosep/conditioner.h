#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Readies audio for analysis, with no delay.
 *
 * It removes a DC offset, zeroes samples that are not finite and tags them "lost", and tags flat
 * tops "clipped" and zeros at the start "only_zeros". It logs a warning of each when the stream
 * ends.
 */
class CARDIOSEP_API conditioner : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<conditioner>;

    struct declared : shared_parameters {
    };

    static sptr make(double sample_rate = declared::sample_rate);
};

} // namespace gr::cardiosep
