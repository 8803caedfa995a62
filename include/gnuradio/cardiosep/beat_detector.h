#pragma once

#include <cardiosep/reading_options.h>
#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Finds S1 and S2 in the states of a guide.
 *
 * Each sound is a dictionary on the port "beats", 2 to 3 s after it was heard. Audio on the
 * optional second input times each S1 to about a millisecond, and leaves by the optional output
 * just as late, with "S1" and "S2" tags. With no audio, that output is a marker: 1 during S1, 0.5
 * during S2 and 0 between. A sound that only later ones bear out comes up to 10 s late, as a
 * message alone. The port "rhythm" says each second whether the pulse is steady or uneven.
 */
class CARDIOSEP_API beat_detector : virtual public gr::block, public adjustable
{
public:
    using sptr = std::shared_ptr<beat_detector>;

    using declared = beat_options::declared;

    static sptr make(double sample_rate = declared::sample_rate,
                     double min_confidence = declared::min_confidence);

    // Each may be called while the flowgraph runs.
    void set_min_confidence(double value) { set("min_confidence", value); }
};

} // namespace gr::cardiosep
