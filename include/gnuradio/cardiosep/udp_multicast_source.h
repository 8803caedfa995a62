#pragma once

#include <gnuradio/cardiosep/parameter.h>
#include <gnuradio/sync_block.h>

namespace gr::cardiosep {

/*!
 * \brief One sender's audio from the network.
 *
 * Missing audio becomes silence, with a "lost" tag on its first sample whose value is its
 * length. Nothing comes out while nothing arrives; an outage is filled when it ends. The
 * counters go to the message port "stats" each second, and at the end of the stream.
 */
class CARDIOSEP_API udp_multicast_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<udp_multicast_source>;

    struct declared {
        static constexpr text group{
            "group",
            "Group",
            "239.255.42.1",
            "a multicast group to join. For unicast, 0.0.0.0 or an address of this machine"};
        static constexpr number<int> port{
            {"port", "Port", 5004, 0, 65535, "", "the UDP port; 0 takes any free one"}};
        static constexpr text interface{
            "interface",
            "Interface",
            "",
            "the name or address of the network interface; empty leaves it to the routing table"};
        static constexpr text format{
            "format",
            "Format",
            "rtp",
            "rtp takes the encoding that the packets show. s16le, s32le and f32le are bare PCM. "
            "The others are RTP in that encoding only",
            "rtp, s16le, s32le, f32le, l16, l24, pcmu, pcma"};
        static constexpr number<double> sample_rate{
            {"sample_rate",
             "Sample rate",
             8000,
             400,
             192000,
             "Hz",
             "the sender's. If the stream turns out to have another, that is logged and tagged, "
             "and the blocks after it stop",
             "finds it from the stream"}};
        static constexpr text sender{
            "sender",
            "Only sender",
            "",
            "the one address to accept; empty follows the first that sends"};
        static constexpr number<double> reorder_s{{"reorder_s",
                                                   "Reorder delay",
                                                   0.5,
                                                   0,
                                                   2,
                                                   "s",
                                                   "how long a missing RTP packet is waited for"}};
        static constexpr number<double> max_gap_s{
            {"max_gap_s",
             "Longest gap",
             60,
             0.5,
             3600,
             "s",
             "an outage is filled with silence when it ends, up to this much. Use 0.5 before an "
             "Audio Sink, which would play it all"}};
        static constexpr number<double> s32_gain{
            {"s32_gain",
             "Gain",
             1,
             1,
             65536,
             "",
             "a saturating factor, applied before s32le is cut to 16 bits"}};
        static constexpr number<double> duration_s{
            {"duration_s",
             "Duration",
             0,
             0,
             1e9,
             "s",
             "ends the stream after this much audio; 0 never does"}};
        static constexpr number<double> batch_s{{"batch_s",
                                                 "Batch",
                                                 0,
                                                 0,
                                                 0.5,
                                                 "s",
                                                 "gathers audio this long before passing it on. It "
                                                 "adds that delay, and saves processor time"}};
        static constexpr number<int> channels{
            {"channels",
             "Channels",
             1,
             1,
             8,
             "",
             "in the stream, which are averaged. With the format rtp the packets say"}};
        static constexpr text output{
            "output",
            "Output",
            "auto",
            "auto is float for f32le and short for the rest. Only float keeps all of 24 bits",
            "auto, short, float"};
    };

    //! Opens the socket, so a network that cannot be used is an exception here.
    static sptr make(const std::string& group = declared::group,
                     int port = declared::port,
                     const std::string& interface = declared::interface,
                     const std::string& format = declared::format,
                     double sample_rate = declared::sample_rate,
                     const std::string& sender = declared::sender,
                     double reorder_s = declared::reorder_s,
                     double max_gap_s = declared::max_gap_s,
                     double s32_gain = declared::s32_gain,
                     double duration_s = declared::duration_s,
                     double batch_s = declared::batch_s,
                     int channels = declared::channels,
                     const std::string& output = declared::output);

    // Each may be called while the flowgraph runs.
    virtual void set_s32_gain(double s32_gain) = 0;

    //! Ends the stream after what has arrived so far, so that later blocks flush. Any thread.
    virtual void finish() = 0;

    //! The "stats" message as of now. Any thread.
    virtual pmt::pmt_t stats() const = 0;

    virtual int port() const = 0;
};

} // namespace gr::cardiosep
