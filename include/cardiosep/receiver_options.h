#pragma once

#include <cardiosep/option.h>

namespace gr::cardiosep {

//! \brief How packets become audio. `declared` also says where they arrive, and for how long.
struct receiver_options {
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
        static constexpr text sender{"sender",
                                     "Only sender",
                                     "",
                                     "the one address, or stethoscope's name, to accept; empty "
                                     "follows the first that sends"};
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
        static constexpr number<int> channels{
            {"channels",
             "Channels",
             1,
             1,
             8,
             "",
             "in the stream, which are averaged. With the format rtp the packets say"}};
    };

    option<declared::format> format;
    option<declared::channels> channels;
    option<declared::sample_rate> sample_rate;
    option<declared::sender> sender;
    option<declared::reorder_s> reorder_s;
    option<declared::max_gap_s> max_gap_s;
    option<declared::s32_gain> s32_gain;
};

} // namespace gr::cardiosep
