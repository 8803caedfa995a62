#include "udp_socket.h"

#include "kernels/common/checks.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <poll.h>
#include <sys/socket.h>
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

struct network_interface {
    unsigned index = 0;
    uint32_t address = INADDR_ANY;
};

[[noreturn]] void throw_errno(const std::string& action)
{
    throw std::system_error(errno, std::generic_category(), action);
}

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
            return {if_nametoindex(each->ifa_name), address};
        }
        known +=
            (known.empty() ? "" : ", ") + format_address(address) + " (" + each->ifa_name + ")";
    }
    throw std::invalid_argument(
        "this machine has no interface '" + name_or_address + "' with an IPv4 address; " +
        (known.empty() ? "connect it to the stethoscope's network" : "choose one of " + known));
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

} // namespace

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
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

udp_socket::descriptor::descriptor() : number(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0))
{
    if (number < 0) {
        throw_errno("cannot make a UDP socket");
    }
}

udp_socket::descriptor::~descriptor()
{
    close(number);
}

udp_socket::udp_socket(const std::string& group, int port, const std::string& interface)
    : d_buffer(max_datagram_size)
{
    kernels::in_range("port", port, 0, UINT16_MAX);
    const uint32_t address = parse_address(group, "group");
    const network_interface chosen = find_interface(interface);

    set_option(SOL_SOCKET, SO_RCVBUF, wanted_receive_buffer_size);
    set_option(SOL_SOCKET, SO_TIMESTAMP, 1);
    // Otherwise Linux also delivers the groups that other programs have joined.
    set_option(IPPROTO_IP, IP_MULTICAST_ALL, 0);
    if (IN_MULTICAST(address)) {
        // Only multicast shares its port: of two unicast sockets, one would get nothing.
        set_option(SOL_SOCKET, SO_REUSEADDR, 1);
        join(address, chosen.index);
        bind_to(address, port);
    } else {
        bind_to(address == INADDR_ANY ? chosen.address : address, port);
    }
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

void udp_socket::join(uint32_t group, unsigned interface_index)
{
    ip_mreqn request{};
    request.imr_multiaddr.s_addr = htonl(group);
    request.imr_ifindex = static_cast<int>(interface_index);
    if (setsockopt(d_socket.number, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, sizeof request) == 0) {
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
                    monotonic_s() - seconds_in_queue(message)};
}

void udp_socket::wait(int timeout_ms) const
{
    pollfd readable{d_socket.number, POLLIN, 0};
    poll(&readable, 1, timeout_ms);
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
