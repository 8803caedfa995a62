#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Makes a chest sound fit to listen to, with no delay.
 *
 * The level is automatic, and a limiter keeps every sample under 0.7.
 */
class CARDIOSEP_API earpiece : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<earpiece>;

    struct declared : shared_parameters {
        static constexpr number<double> shift_hz{
            {"shift_hz",
             "Shift",
             0,
             0,
             500,
             "Hz",
             "is added to every frequency, which keeps the timing. 200 brings heart sounds within "
             "reach of a small loudspeaker"}};
    };

    static sptr make(double sample_rate = declared::sample_rate,
                     double shift_hz = declared::shift_hz);

    // Each may be called while the flowgraph runs.
    virtual void set_shift_hz(double shift_hz) = 0;
};

} // namespace gr::cardiosep
