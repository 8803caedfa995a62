#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Turns the dictionaries on "in" into the (name . value) pairs that Qt's widgets take, on
 * "out".
 */
class CARDIOSEP_API reading_value : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<reading_value>;

    struct declared {
        static constexpr text value{
            "value",
            "Value",
            "rate",
            "rate is a whole number, 0 for none; confidence is in per cent; reliable is whether "
            "there is a rate; systole is true at each S1 and false at each S2",
            "rate, confidence, reliable, systole"};
    };

    static sptr make(const std::string& value = declared::value);
};

} // namespace gr::cardiosep
