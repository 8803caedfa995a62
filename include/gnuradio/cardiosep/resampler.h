#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Changes the sample rate by any ratio, keeping the start, the end and the tags in place.
 */
class CARDIOSEP_API resampler : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<resampler>;

    struct declared {
        static constexpr number<double> input_rate{{"input_rate",
                                                    "Input rate",
                                                    44100,
                                                    400,
                                                    192000,
                                                    "Hz",
                                                    "of the audio that comes in",
                                                    "takes it from the stream's rx_rate tag"}};
        static constexpr number<double> output_rate{
            {"output_rate", "Output rate", 8000, 400, 192000, "Hz", "of the audio that goes out"}};
    };

    static sptr make(double input_rate, double output_rate);
};

} // namespace gr::cardiosep
