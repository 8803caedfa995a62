#include "udp_socket.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <system_error>

namespace gr::cardiosep::net {
namespace {

// The kernel grants no more than net.core.rmem_max.
constexpr int wanted_receive_buffer_size = 4 << 20;

[[noreturn]] void throw_errno(const std::string& action)
{
    throw std::system_error(errno, std::generic_category(), action);
}

// Going by the kernel's stamp, a busy receiver does not mistake its own delay for the sender's.
double seconds_in_queue(msghdr& message)
{
    const cmsghdr* control = CMSG_FIRSTHDR(&message);
    if (!control || control->cmsg_level != SOL_SOCKET || control->cmsg_type != SCM_TIMESTAMP) {
        return 0;
    }
    timeval stamp;
    std::memcpy(&stamp, CMSG_DATA(control), sizeof stamp);
    const std::chrono::duration<double> waited =
        std::chrono::system_clock::now().time_since_epoch() - std::chrono::seconds(stamp.tv_sec) -
        std::chrono::microseconds(stamp.tv_usec);
    return std::max(waited.count(), 0.0);
}

//! A name in Linux's abstract namespace, which goes when its socket does.
sockaddr_un offer_of(int port)
{
    sockaddr_un offer{};
    offer.sun_family = AF_UNIX;
    std::snprintf(offer.sun_path + 1, sizeof offer.sun_path - 1, "cardiosep-rtcp-%d", port);
    return offer;
}

} // namespace

network_interface find_interface(const std::string& name_or_address)
{
    if (name_or_address.empty() || name_or_address == "0.0.0.0") {
        return {};
    }
    ifaddrs* first = nullptr;
    if (getifaddrs(&first) != 0) {
        throw_errno("cannot list the network interfaces");
    }
    const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);

    std::string known;
    for (const ifaddrs* each = first; each; each = each->ifa_next) {
        if (!each->ifa_addr || each->ifa_addr->sa_family != AF_INET) {
            continue;
        }
        sockaddr_in bound;
        std::memcpy(&bound, each->ifa_addr, sizeof bound);
        const uint32_t address = ntohl(bound.sin_addr.s_addr);
        if (name_or_address == each->ifa_name || name_or_address == format_address(address)) {
            return {if_nametoindex(each->ifa_name), address, each->ifa_name};
        }
        known +=
            (known.empty() ? "" : ", ") + format_address(address) + " (" + each->ifa_name + ")";
    }
    throw std::invalid_argument(
        "this machine has no interface '" + name_or_address + "' with an IPv4 address; " +
        (known.empty() ? "connect it to the stethoscope's network" : "choose one of " + known));
}

uint32_t parse_address(const std::string& text, const char* parameter)
{
    in_addr address;
    if (inet_pton(AF_INET, text.c_str(), &address) != 1) {
        throw std::invalid_argument(
            std::string(parameter) +
            " must be an IPv4 address, four numbers of 0 to 255 joined by dots, not '" + text +
            "'");
    }
    return ntohl(address.s_addr);
}

std::string format_address(uint32_t address)
{
    const in_addr in_network_order{htonl(address)};
    char text[INET_ADDRSTRLEN];
    return inet_ntop(AF_INET, &in_network_order, text, sizeof text);
}

double monotonic_s()
{
    timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

udp_socket::descriptor::descriptor(int family)
    : number(socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0))
{
    if (number < 0) {
        throw_errno("cannot make a UDP socket");
    }
}

udp_socket::descriptor::~descriptor()
{
    close(number);
}

udp_socket::udp_socket(uint32_t group, int port, const network_interface& chosen, bool is_control)
    : d_socket(AF_INET), d_is_control(is_control), d_buffer(max_datagram_size)
{
    set_option(SOL_SOCKET, SO_RCVBUF, wanted_receive_buffer_size);
    set_option(SOL_SOCKET, SO_TIMESTAMP, 1);
    // Otherwise Linux also delivers the groups that other programs have joined. qemu-user lacks
    // the option, and a socket that is bound to its group can do without.
    const int off = 0;
    (void)setsockopt(d_socket.number, IPPROTO_IP, IP_MULTICAST_ALL, &off, sizeof off);
    if (IN_MULTICAST(group)) {
        // Only multicast shares its port: of two unicast sockets, one would get nothing.
        set_option(SOL_SOCKET, SO_REUSEADDR, 1);
        join(group, chosen);
        bind_to(group, port);
    } else {
        // Of sockets that allow it, Linux gives the datagrams to the latest and the most specific.
        // So RTCP's takes only a free port, at any address, and only then lets others in.
        set_option(SOL_SOCKET, SO_REUSEADDR, !is_control && is_offered(port));
        bind_to(is_control ? INADDR_ANY : group == INADDR_ANY ? chosen.address : group, port);
        set_option(SOL_SOCKET, SO_REUSEADDR, is_control);
    }
    if (is_control) { // if this fails, another listener on the group has made the offer
        const sockaddr_un offer = offer_of(port);
        (void)!bind(d_offer.emplace(AF_UNIX).number,
                    reinterpret_cast<const sockaddr*>(&offer),
                    sizeof offer);
    }
}

bool udp_socket::is_offered(int port)
{
    const sockaddr_un offer = offer_of(port);
    return connect(descriptor(AF_UNIX).number,
                   reinterpret_cast<const sockaddr*>(&offer),
                   sizeof offer) == 0;
}

void udp_socket::set_option(int level, int name, int value)
{
    if (setsockopt(d_socket.number, level, name, &value, sizeof value) != 0) {
        throw_errno("cannot set up the UDP socket");
    }
}

void udp_socket::bind_to(uint32_t address, int port)
{
    sockaddr_in local{};
    local.sin_family = AF_INET;
    local.sin_addr.s_addr = htonl(address);
    local.sin_port = htons(static_cast<uint16_t>(port));
    if (bind(d_socket.number, reinterpret_cast<const sockaddr*>(&local), sizeof local) == 0) {
        return;
    }
    switch (errno) {
    case EADDRNOTAVAIL:
        throw std::invalid_argument("group " + format_address(address) +
                                    " is neither a multicast group (224.0.0.0 to 239.255.255.255) "
                                    "nor an address of this machine; for unicast, use 0.0.0.0");
    case EADDRINUSE:
        throw std::runtime_error(
            "UDP port " + std::to_string(port) +
            " is in use; close the program that has it, or choose another port");
    case EACCES:
        throw std::runtime_error("UDP port " + std::to_string(port) +
                                 " is reserved for root; choose one from 1024 up");
    default:
        throw_errno("cannot listen on " + format_address(address) + ":" + std::to_string(port));
    }
}

void udp_socket::join(uint32_t group, const network_interface& chosen)
{
    ip_mreqn request{};
    request.imr_multiaddr.s_addr = htonl(group);
    request.imr_address.s_addr = htonl(chosen.address);
    request.imr_ifindex = static_cast<int>(chosen.index);
    const auto joins = [&](socklen_t size) {
        return setsockopt(d_socket.number, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, size) == 0;
    };
    // qemu-user garbles the index, which the shorter request leaves out.
    if (joins(sizeof(ip_mreqn)) || (errno == ENODEV && joins(sizeof(ip_mreq)))) {
        return;
    }
    if (errno == ENODEV) {
        throw std::runtime_error("there is no multicast route to " + format_address(group) +
                                 "; connect to the stethoscope's network, name the interface, or "
                                 "add a route: sudo ip route add 224.0.0.0/4 dev INTERFACE");
    }
    throw_errno("cannot join " + format_address(group));
}

std::optional<datagram> udp_socket::receive()
{
    sockaddr_in from{};
    iovec bytes{d_buffer.data(), d_buffer.size()};
    alignas(cmsghdr) char control[CMSG_SPACE(sizeof(timeval))];
    msghdr message{};
    message.msg_name = &from;
    message.msg_namelen = sizeof from;
    message.msg_iov = &bytes;
    message.msg_iovlen = 1;
    message.msg_control = control;
    message.msg_controllen = sizeof control;

    // On a socket that never sends, every error passes: no datagram, a signal, or a bad checksum.
    const ssize_t size = recvmsg(d_socket.number, &message, MSG_DONTWAIT);
    if (size < 0) {
        return std::nullopt;
    }
    return datagram{d_buffer.data(),
                    static_cast<size_t>(size),
                    ntohl(from.sin_addr.s_addr),
                    ntohs(from.sin_port),
                    monotonic_s() - seconds_in_queue(message),
                    d_is_control};
}

int udp_socket::port() const
{
    sockaddr_in local{};
    socklen_t size = sizeof local;
    if (getsockname(d_socket.number, reinterpret_cast<sockaddr*>(&local), &size) != 0) {
        throw_errno("cannot read the socket's port");
    }
    return ntohs(local.sin_port);
}

} // namespace gr::cardiosep::net
