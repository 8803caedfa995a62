#pragma once

#include <cardiosep/reading_options.h>
#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief A breathing rate each second, 6 to 80 a minute, from lung audio at 8 kHz.
 *
 * The optional second input is the heart audio. It tells the block which rhythm is the pulse, since
 * a separator leaves the pulse's imprint on the lung sound.
 *
 * Each reading is a dictionary on the port "rate", and an item on the optional output: breaths a
 * minute, or 0 for none, 16 times over. A last message, marked final, holds the mean over the whole
 * stream.
 */
class CARDIOSEP_API breathing_estimator : virtual public gr::block, public adjustable
{
public:
    using sptr = std::shared_ptr<breathing_estimator>;

    using declared = breathing_options::declared;

    static sptr make(double min_confidence = declared::min_confidence,
                     const std::string& method = declared::method);

    // Each may be called while the flowgraph runs.
    void set_min_confidence(double value) { set("min_confidence", value); }
};

} // namespace gr::cardiosep
