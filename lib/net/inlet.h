#pragma once

#include "udp_socket.h"

#include <memory>

namespace gr::cardiosep::net {

/*!
 * Where a stream comes in: its port, and the next one, for RTCP, if that can be had. While nothing
 * arrives it joins again now and then, since an interface that is replugged forgets its groups.
 */
class inlet
{
public:
    /*!
     * Throws std::invalid_argument or std::runtime_error, with what to do about it.
     *
     * \param group      a multicast group; for unicast, 0.0.0.0 or an address of this machine
     * \param port       0 takes any free port
     * \param interface  a name or an address; empty leaves the choice to the routing table
     * \param with_rtcp  false for bare PCM
     */
    inlet(const std::string& group, int port, const std::string& interface, bool with_rtcp);

    //! Does not wait. The datagram's bytes last until the next call of this or of wait().
    std::optional<datagram> receive();
    //! Returns when a datagram is ready, or after `timeout_ms`.
    void wait(int timeout_ms);

    int port() const { return d_port; }

private:
    void renew();
    void open_control();

    const uint32_t d_group;
    const bool d_with_rtcp;
    network_interface d_interface;
    std::unique_ptr<udp_socket> d_audio, d_control;
    int d_port, d_until_control = 0;
    double d_heard_s;
};

} // namespace gr::cardiosep::net
