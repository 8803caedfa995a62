#include "reception.h"

namespace gr::cardiosep::net {

namespace {

constexpr int poll_ms = 100, packets_at_once = 64;
constexpr double stall_s = 1; // between two looks at the inlet: the process or the machine slept
// Waking for each packet of a ward would cost more than reading it.
constexpr std::chrono::milliseconds gathering{1};

} // namespace

reception::reception(const std::string& group,
                     int port,
                     const std::string& interface,
                     const receiver_settings& settings,
                     bool everyone)
    : exchange(settings, everyone), d_inlet(group, port, interface, settings.is_rtp()),
      d_looked_s(monotonic_s()), d_thread(&reception::run, this, everyone)
{
}

double reception::listening_s() const
{
    const double looked_s = d_looked_s, now_s = monotonic_s();
    return now_s - looked_s > stall_s ? 0 : now_s - d_woke_s;
}

void reception::run(bool gathers)
{
    while (!d_stopping) {
        const double now_s = monotonic_s();
        if (now_s - d_looked_s > stall_s)
            d_woke_s = now_s;
        d_looked_s = now_s;
        if (receive_some(INFINITY))
            continue;
        if (gathers)
            std::this_thread::sleep_for(gathering);
        d_inlet.wait(poll_ms);
    }
}

bool reception::receive_some(double until_s)
{
    for (int count = 0; count < packets_at_once; count++) {
        const std::optional<datagram> arrived = d_inlet.receive();
        if (!arrived || (arrived->arrival_s > until_s && !arrived->is_control))
            return false;
        receive(*arrived);
    }
    return true;
}

void reception::finish()
{
    if (d_stopping.exchange(true))
        return;
    d_thread.join();
    const double now_s = monotonic_s();
    while (receive_some(now_s) && monotonic_s() < now_s + stall_s) {
    }
    exchange::finish();
}

} // namespace gr::cardiosep::net
