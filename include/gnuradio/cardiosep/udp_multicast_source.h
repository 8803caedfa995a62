#pragma once

#include <cardiosep/receiver_options.h>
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

    struct declared : receiver_options::declared {
        static constexpr number<double> batch_s{{"batch_s",
                                                 "Batch",
                                                 0,
                                                 0,
                                                 0.5,
                                                 "s",
                                                 "gathers audio this long before passing it on. It "
                                                 "adds that delay, and saves processor time"}};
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
