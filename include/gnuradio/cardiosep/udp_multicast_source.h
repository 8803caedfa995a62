#pragma once

#include <gnuradio/cardiosep/api.h>
#include <gnuradio/sync_block.h>

#include <string>

namespace gr::cardiosep {

/*!
 * One sender's audio from the network, as shorts in this machine's byte order.
 *
 * Missing audio becomes silence, with a "lost" tag on its first sample whose value is its
 * length. Nothing comes out while nothing arrives; an outage is filled when it ends. The
 * counters go to the message port "stats" each second, and at the end of the stream.
 */
class CARDIOSEP_API udp_multicast_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<udp_multicast_source>;

    /*!
     * Opens the socket, so a network that cannot be used is an exception here.
     *
     * \param group        a multicast group; for unicast, 0.0.0.0 or an address of this machine
     * \param port         0 to 65535; 0 takes any free port
     * \param interface    a name or an address; empty leaves the choice to the routing table
     * \param format       "rtp" (mono L16), or bare "s16le" or "s32le"
     * \param sample_rate  in Hz, 1000 to 192000
     * \param sender       the only address to accept; empty follows the first that sends
     * \param reorder_s    how long a missing RTP packet is waited for, 0 to 2
     * \param max_gap_s    a longer outage is shortened to this much silence, 0.5 to 3600
     * \param s32_gain     a saturating factor, 1 to 65536, before "s32le" is cut to 16 bits
     * \param duration_s   ends the stream after this much audio; 0 never does
     * \param batch_s      gathers audio this long, 0 to 0.5, so that later blocks wake less often
     */
    static sptr make(const std::string& group = "239.255.42.1",
                     int port = 5004,
                     const std::string& interface = "",
                     const std::string& format = "rtp",
                     double sample_rate = 8000,
                     const std::string& sender = "",
                     double reorder_s = 0.5,
                     double max_gap_s = 60,
                     double s32_gain = 1,
                     double duration_s = 0,
                     double batch_s = 0);

    //! Ends the stream after what has arrived so far, so that later blocks flush. Any thread.
    virtual void finish() = 0;

    //! The "stats" message as of now. Any thread.
    virtual pmt::pmt_t stats() const = 0;

    virtual int port() const = 0;
};

} // namespace gr::cardiosep
