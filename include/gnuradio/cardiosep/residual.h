#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief What is left of a mixture without its known parts, so that all of them sum to it.
 *
 * Input 0 is the mixture and output 0 what is left. Each further input is a part, and leaves by the
 * output of the same number, cut or padded to the length of the mixture.
 */
class CARDIOSEP_API residual : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<residual>;

    struct declared {
        static constexpr number<int> parts{
            {"parts", "Parts", 1, 1, 8, "", "the number of known parts"}};
    };

    static sptr make(int parts = declared::parts);
};

} // namespace gr::cardiosep
