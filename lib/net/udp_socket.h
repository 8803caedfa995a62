#pragma once

#include "packet.h"

#include <optional>
#include <string>
#include <vector>

namespace gr::cardiosep::net {

//! In host byte order. Throws std::invalid_argument, naming `parameter`, unless dotted IPv4.
uint32_t parse_address(const std::string& text, const char* parameter);
std::string format_address(uint32_t address);

//! The clock of datagram::arrival_s.
double monotonic_s();

//! A receiving IPv4 socket, for a multicast group or for unicast.
class udp_socket
{
public:
    /*!
     * Throws std::invalid_argument or std::runtime_error, with what to do about it.
     *
     * \param group      a multicast group; for unicast, 0.0.0.0 or an address of this machine
     * \param port       0 takes any free port
     * \param interface  a name or an address; empty leaves the choice to the routing table
     */
    udp_socket(const std::string& group, int port, const std::string& interface);

    //! Does not wait. The datagram's bytes last until the next call.
    std::optional<datagram> receive();

    //! Returns when a datagram is ready, or after `timeout_ms`.
    void wait(int timeout_ms) const;

    int port() const;

private:
    struct descriptor {
        descriptor();
        ~descriptor();
        descriptor(const descriptor&) = delete;
        descriptor& operator=(const descriptor&) = delete;
        const int number;
    };

    void set_option(int level, int name, int value);
    void bind_to(uint32_t address, int port);
    void join(uint32_t group, unsigned interface_index);

    descriptor d_socket;
    std::vector<uint8_t> d_buffer;
};

} // namespace gr::cardiosep::net
