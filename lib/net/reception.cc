#include "reception.h"

#include <cmath>
#include <stdexcept>

namespace gr::cardiosep::net {

namespace {

constexpr int poll_ms = 100, packets_at_once = 64;
constexpr double most_backlog_s = 1800;
// Waking for each packet of a ward would cost more than reading it.
constexpr std::chrono::milliseconds gathering{1};

} // namespace

reception::reception(const std::string& group,
                     int port,
                     const std::string& interface,
                     const receiver_settings& settings,
                     bool everyone)
    : d_socket(group, port, interface), d_only(settings)
{
    if (everyone)
        d_everyone.emplace(settings);
    d_thread = std::thread(&reception::run, this);
}

void reception::run()
{
    while (!d_stopping) {
        if (receive_some(INFINITY))
            continue;
        if (d_everyone)
            std::this_thread::sleep_for(gathering);
        d_socket.wait(poll_ms);
    }
}

bool reception::receive_some(double until_s)
{
    for (int count = 0; count < packets_at_once; count++) {
        const std::optional<datagram> arrived = d_socket.receive();
        if (!arrived || arrived->arrival_s > until_s)
            return false;
        const std::lock_guard lock(d_mutex);
        stream_receiver* const only = d_only.receiver();
        if (d_everyone)
            d_everyone->receive(*arrived);
        else if (!only || only->audio().waiting() < most_backlog_s * only->sample_rate())
            d_only.receive(*arrived);
        if (d_only.is_ready())
            d_only.start();
    }
    return true;
}

void reception::finish()
{
    if (d_stopping.exchange(true))
        return;
    d_thread.join();
    for (const double now_s = monotonic_s(); receive_some(now_s);) {
    }
    const std::lock_guard lock(d_mutex);
    d_only.start();
    d_finished = true;
}

stream_follower& reception::stream_of(switchboard::sender who)
{
    stream_follower* const stream = d_everyone ? d_everyone->admitted(who) : &d_only;
    if (!stream)
        throw std::out_of_range("that sender has not been admitted");
    if (stream_receiver* const receiver = stream->receiver())
        d_finished ? receiver->flush() : receiver->idle_until(monotonic_s());
    return *stream;
}

} // namespace gr::cardiosep::net
