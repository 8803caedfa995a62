#include "kernels/common/checks.h"
#include "ports.h"

#include <gnuradio/cardiosep/message_queue.h>

#include <condition_variable>
#include <mutex>
#include <utility>

namespace gr::cardiosep {

namespace {

class message_queue_impl : public message_queue
{
public:
    message_queue_impl() : gr::block("message_queue", ports::none(), ports::none())
    {
        message_port_register_in(d_port);
    }

    // Taken in the sender's thread. The scheduler ends this block's own thread when the first
    // sender is done, and a handler would miss what the others send after that.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (!pmt::eq(port, d_port))
            return gr::block::post(port, message);
        const std::lock_guard lock(d_mutex);
        d_messages.push_back(std::move(message));
        d_changed.notify_all();
    }

    std::vector<pmt::pmt_t> take(double timeout_s) override
    {
        const std::chrono::duration<double> timeout(
            kernels::in_range("timeout_s", timeout_s, 0, 1e6));
        std::unique_lock lock(d_mutex);
        d_changed.wait_for(lock, timeout, [this] { return d_woken || !d_messages.empty(); });
        d_woken = false;
        return std::exchange(d_messages, {});
    }

    void wake() override
    {
        const std::lock_guard lock(d_mutex);
        d_woken = true;
        d_changed.notify_all();
    }

private:
    const pmt::pmt_t d_port = pmt::intern("in");
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::vector<pmt::pmt_t> d_messages;
    bool d_woken = false;
};

} // namespace

message_queue::sptr message_queue::make()
{
    return gnuradio::make_block_sptr<message_queue_impl>();
}

} // namespace gr::cardiosep
