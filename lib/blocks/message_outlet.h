#pragma once

#include <gnuradio/basic_block.h>

namespace gr::cardiosep {

/*!
 * Publishes a block's messages so that every one is handled.
 *
 * GNU Radio ends a message sink as soon as any one of its senders is done, and drops what is in its
 * queue then. So a sender waits for the queue to empty, and only the last to end says that it has.
 */
class message_outlet
{
public:
    explicit message_outlet(gr::basic_block& sender) : d_sender(sender) {}
    ~message_outlet() { leave(); }

    //! Call these from start(), when the stream has ended, and from stop().
    void open();
    void close();
    void leave();

    //! Waits if a receiver has fallen far behind.
    void publish(const pmt::pmt_t& port, const pmt::pmt_t& message);

    //! Whether one of this module's blocks may still send to that block.
    static bool is_sending_to(const gr::basic_block& receiver);

private:
    struct link {
        pmt::pmt_t port, target;
        std::weak_ptr<gr::basic_block> receiver;
        const gr::basic_block* key;
    };
    void wait_for_receivers(size_t most_queued);

    gr::basic_block& d_sender;
    std::vector<link> d_links;
    uint64_t d_published = 0;
};

} // namespace gr::cardiosep
