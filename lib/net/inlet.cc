#include "inlet.h"

#include "kernels/common/checks.h"

#include <netinet/in.h>
#include <poll.h>

namespace gr::cardiosep::net {

namespace {

constexpr double renewed_after_s = 2;
constexpr int audio_between_controls = 16; // datagrams, so that neither port starves the other

bool has_waiting(const udp_socket& socket)
{
    pollfd readable{socket.file(), POLLIN, 0};
    return poll(&readable, 1, 0) > 0;
}

} // namespace

inlet::inlet(const std::string& group, int port, const std::string& interface, bool with_rtcp)
    : d_group(parse_address(group, "group")), d_with_rtcp(with_rtcp),
      d_interface(find_interface(interface)), d_heard_s(monotonic_s())
{
    kernels::in_range("port", port, 0, UINT16_MAX);
    d_audio = std::make_unique<udp_socket>(d_group, port, d_interface);
    d_port = d_audio->port();
    open_control();
}

void inlet::open_control()
{
    if (!d_with_rtcp || d_port == UINT16_MAX || d_control)
        return;
    try {
        d_control = std::make_unique<udp_socket>(d_group, d_port + 1, d_interface, true);
    } catch (const std::exception&) { // another program has the port: the streams go without names
    }
}

std::optional<datagram> inlet::receive()
{
    const bool control_is_due = d_until_control-- <= 0;
    if (control_is_due)
        d_until_control = audio_between_controls;
    std::optional<datagram> arrived =
        control_is_due && d_control ? d_control->receive() : std::nullopt;
    if (!arrived && (arrived = d_audio->receive()))
        d_heard_s = arrived->arrival_s;
    return arrived || !d_control ? arrived : d_control->receive();
}

void inlet::wait(int timeout_ms)
{
    if (const double now_s = monotonic_s(); now_s - d_heard_s > renewed_after_s) {
        d_heard_s = now_s;
        renew();
    }
    pollfd readable[] = {{d_audio->file(), POLLIN, 0},
                         {d_control ? d_control->file() : -1, POLLIN, 0}};
    poll(readable, std::size(readable), timeout_ms);
}

void inlet::renew()
{
    try {
        const network_interface found = find_interface(d_interface.name);
        const bool has_moved = d_group == INADDR_ANY && found.address != d_interface.address;
        if (IN_MULTICAST(d_group) || has_moved) {
            auto fresh = std::make_unique<udp_socket>(d_group, d_port, found);
            if (has_waiting(*d_audio)) // it works after all, and what it holds must not be lost
                return;
            d_audio = std::move(fresh);
            d_interface = found;
            d_control.reset();
        }
        open_control();
    } catch (const std::exception&) { // the interface is still away, and will be tried again
    }
}

} // namespace gr::cardiosep::net
