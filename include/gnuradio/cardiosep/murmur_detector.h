#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Says whether the last 12 s of beats have a murmur. It describes a sound, and is no
 * diagnosis: docs/murmurs.md says how often it is wrong.
 *
 * The first input is the recording at 8 kHz, as the guide's frames were made from it. The second is
 * that guide's states. A dictionary leaves by the port "murmur" each second, and one at the end.
 */
class CARDIOSEP_API murmur_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<murmur_detector>;

    static sptr make();
};

} // namespace gr::cardiosep
