#include "exchange.h"

#include <stdexcept>

namespace gr::cardiosep::net {

namespace {

constexpr double most_backlog_s = 1800;
constexpr double catching_up_s = 0.3; // after a stall, while old packets still wait in the socket

} // namespace

exchange::exchange(const receiver_settings& settings, bool everyone) : d_only(settings)
{
    if (everyone)
        d_everyone.emplace(settings);
}

void exchange::receive(const datagram& arrived)
{
    const std::lock_guard lock(d_mutex);
    stream_receiver* const only = d_only.receiver();
    if (d_everyone)
        d_everyone->receive(arrived);
    else if (!only || only->audio().waiting() < most_backlog_s * only->sample_rate())
        d_only.receive(arrived);
    if (d_only.is_ready())
        d_only.start();
}

void exchange::finish()
{
    const std::lock_guard lock(d_mutex);
    d_only.start();
    if (d_everyone)
        d_everyone->stop_waiting();
    d_finished = true;
}

bool exchange::has_caught_up() const
{
    return d_finished || listening_s() > catching_up_s;
}

std::vector<sender> exchange::newcomers()
{
    const std::lock_guard lock(d_mutex);
    return has_caught_up() ? d_everyone.value().newcomers(now_s()) : std::vector<sender>();
}

stream_follower& exchange::stream_of(sender who)
{
    stream_follower* const stream = d_everyone ? d_everyone->admitted(who) : &d_only;
    if (!stream)
        throw std::out_of_range("that sender has not been admitted");
    if (has_caught_up())
        stream->idle_until(now_s());
    if (stream->is_ready())
        stream->start();
    if (d_finished && stream->receiver())
        stream->receiver()->flush();
    return *stream;
}

} // namespace gr::cardiosep::net
