#pragma once

#include "packet.h"

#include <optional>
#include <string>
#include <vector>

namespace gr::cardiosep::net {

//! In host byte order. Throws std::invalid_argument, naming `parameter`, unless dotted IPv4.
uint32_t parse_address(const std::string& text, const char* parameter);
std::string format_address(uint32_t address);

struct network_interface {
    unsigned index = 0;
    uint32_t address = 0;
    std::string name{};
};
//! Empty text leaves the choice to the routing table. Throws std::invalid_argument if it is absent.
network_interface find_interface(const std::string& name_or_address);

//! The clock of datagram::arrival_s. It goes on while the machine sleeps.
double monotonic_s();

//! A receiving IPv4 socket, for a multicast group or for unicast.
class udp_socket
{
public:
    /*!
     * Throws std::invalid_argument or std::runtime_error, with what to do about it.
     *
     * \param is_control it is RTCP's, and gives its port up if another listener wants it for audio
     */
    udp_socket(uint32_t group, int port, const network_interface& chosen, bool is_control = false);

    //! Does not wait. The datagram's bytes last until the next call.
    std::optional<datagram> receive();

    int file() const { return d_socket.number; }
    int port() const;

private:
    struct descriptor {
        explicit descriptor(int family);
        ~descriptor();
        descriptor(const descriptor&) = delete;
        descriptor& operator=(const descriptor&) = delete;
        const int number;
    };

    void set_option(int level, int name, int value);
    void bind_to(uint32_t address, int port);
    static bool is_offered(int port);
    void join(uint32_t group, const network_interface& chosen);

    descriptor d_socket;
    std::optional<descriptor> d_offer; //!< tells other listeners that they may have the port
    const bool d_is_control;
    std::vector<uint8_t> d_buffer;
};

} // namespace gr::cardiosep::net
