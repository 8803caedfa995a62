#pragma once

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
class CARDIOSEP_API breathing_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<breathing_estimator>;

    struct declared {
        static constexpr number<double> min_confidence{
            {"min_confidence", "Least confidence", 0.3, 0, 1, "", "there is no rate under this"}};
        static constexpr text method{
            "method",
            "Method",
            "learned",
            "learned is a small network, and the more accurate; envelope counts the peaks of the "
            "power from 300 to 450 Hz (Fattahi et al. 2022)",
            "learned, envelope"};
    };

    static sptr make(double min_confidence = declared::min_confidence,
                     const std::string& method = declared::method);

    // Each may be called while the flowgraph runs.
    virtual void set_min_confidence(double min_confidence) = 0;
};

} // namespace gr::cardiosep
