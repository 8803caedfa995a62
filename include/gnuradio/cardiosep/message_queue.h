#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>
#include <vector>

namespace gr::cardiosep {

/*!
 * \brief Keeps the messages on its port "in" for another thread, and loses none when a run ends.
 */
class CARDIOSEP_API message_queue : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<message_queue>;

    static sptr make();

    //! All messages so far, in order. With none, waits up to `timeout_s` for one or for wake().
    virtual std::vector<pmt::pmt_t> take(double timeout_s = 0) = 0;
    //! Ends the present or the next wait in take().
    virtual void wake() = 0;
};

} // namespace gr::cardiosep
