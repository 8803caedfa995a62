#pragma once

#include "stream_probe.h"
#include "stream_receiver.h"

#include <deque>
#include <map>
#include <memory>

namespace gr::cardiosep::net {

/*!
 * A stream_receiver for a stream whose encoding or sample rate is still to be found. It keeps the
 * datagrams until then, so the audio starts with the first sample.
 */
class stream_follower
{
public:
    //! Several followers may share one book of names.
    explicit stream_follower(const receiver_settings& settings,
                             std::shared_ptr<name_book> names = std::make_shared<name_book>())
        : d_settings(settings), d_names(std::move(names))
    {
    }

    void receive(const datagram& arrived);
    //! Receives all that another has kept, which has not started.
    void take_over(const stream_follower& later);
    //! Says that nothing more has come by then.
    void idle_until(double now_s);
    //! Two packets of a sender that is wanted have agreed.
    bool has_stream() const { return d_receiver || d_leader; }
    //! There is a stream, and waiting longer will tell no more about it.
    bool is_ready() const;
    //! Makes the receiver, if there is a stream. If that is not ready, its rate is marked unsure.
    void start();

    //! Null until it has started.
    stream_receiver* receiver() { return d_receiver.get(); }
    receiver_status status() const;
    void set_gain(double s32_gain);
    size_t kept_bytes() const { return d_kept_bytes; }

private:
    struct kept {
        datagram arrived;
        std::vector<uint8_t> bytes;

        datagram again() const
        {
            return {bytes.data(), bytes.size(), arrived.address, arrived.port, arrived.arrival_s};
        }
    };
    void probe(sender from, const packet& audio, double arrival_s);

    receiver_settings d_settings;
    std::shared_ptr<name_book> d_names;
    std::string d_unwanted_name;
    const char* d_fault = nullptr;
    std::map<sender, stream_probe> d_probes;
    std::optional<sender> d_leader;
    std::deque<kept> d_kept;
    size_t d_kept_bytes = 0;
    packet_counters d_unkept;
    bool d_unsure = false;
    std::unique_ptr<stream_receiver> d_receiver;
};

} // namespace gr::cardiosep::net
