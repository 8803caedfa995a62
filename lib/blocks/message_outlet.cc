#include "message_outlet.h"

#include <gnuradio/block_registry.h>

#include <boost/thread/thread.hpp>

#include <mutex>
#include <set>
#include <thread>
#include <utility>

namespace gr::cardiosep {

namespace {

constexpr size_t checked_every = 64, most_behind = 256;
constexpr int patience_ms =
    3000; // with no message handled: the receiver has ended, or has no handler

std::mutex links_mutex;

//! A receiver, once for each open link to it.
std::multiset<const gr::basic_block*>& open_links()
{
    static auto* const receivers =
        new std::multiset<const gr::basic_block*>; // outlives every block
    return *receivers;
}

} // namespace

void message_outlet::open()
{
    leave();
    const std::lock_guard lock(links_mutex);
    const pmt::pmt_t ports = d_sender.message_ports_out();
    for (size_t index = 0; index < pmt::length(ports); index++) {
        const pmt::pmt_t port = pmt::vector_ref(ports, index);
        for (auto rest = d_sender.message_subscribers(port); pmt::is_pair(rest);
             rest = pmt::cdr(rest)) {
            const auto receiver = global_block_registry.block_lookup(pmt::caar(rest));
            d_links.push_back({port, pmt::car(rest), receiver, receiver.get()});
            open_links().insert(receiver.get());
        }
    }
}

void message_outlet::publish(const pmt::pmt_t& port, const pmt::pmt_t& message)
{
    d_sender.message_port_pub(port, message);
    if (++d_published % checked_every == 0)
        wait_for_receivers(most_behind);
}

void message_outlet::wait_for_receivers(size_t most_queued)
{
    // Stopping must not cut a block off half-way through its input, so this only gives up.
    for (link& each : d_links) {
        const auto receiver = each.receiver.lock();
        size_t before = SIZE_MAX;
        for (int idle_ms = 0; receiver && !boost::this_thread::interruption_requested();
             idle_ms++) {
            const size_t queued = receiver->nmsgs(pmt::cdr(each.target));
            if (queued <= most_queued)
                break;
            if (queued != std::exchange(before, queued))
                idle_ms = 0;
            if (idle_ms == patience_ms) {
                each.receiver.reset();
                break;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }
}

void message_outlet::close()
{
    wait_for_receivers(0);
    const std::lock_guard lock(links_mutex);
    for (const link& each : d_links) {
        open_links().erase(open_links().find(each.key));
        if (open_links().count(each.key) > 0)
            d_sender.message_port_unsub(each.port, each.target); // the next run subscribes again
    }
    d_links.clear();
}

void message_outlet::leave()
{
    const std::lock_guard lock(links_mutex);
    for (const link& each : d_links)
        open_links().erase(open_links().find(each.key));
    d_links.clear();
}

bool message_outlet::is_sending_to(const gr::basic_block& receiver)
{
    const std::lock_guard lock(links_mutex);
    return open_links().count(&receiver) > 0;
}

} // namespace gr::cardiosep
