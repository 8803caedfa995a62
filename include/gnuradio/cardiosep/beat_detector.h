#pragma once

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
 * message alone.
 */
class CARDIOSEP_API beat_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<beat_detector>;

    struct declared : shared_parameters {
        static constexpr number<double> min_confidence{{"min_confidence",
                                                        "Least confidence",
                                                        0.25,
                                                        0,
                                                        1,
                                                        "",
                                                        "sounds under this are left out"}};
    };

    static sptr make(double sample_rate = declared::sample_rate,
                     double min_confidence = declared::min_confidence);

    // Each may be called while the flowgraph runs.
    virtual void set_min_confidence(double min_confidence) = 0;
};

} // namespace gr::cardiosep
