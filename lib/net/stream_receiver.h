#pragma once

#include "audio_queue.h"
#include "clock_meter.h"
#include "packet.h"
#include "pcm_unpacker.h"
#include "reorder_buffer.h"
#include "stray_store.h"

#include <optional>
#include <string>
#include <vector>

namespace gr::cardiosep::net {

enum class wire_format { rtp, s16le, s32le };

//! Throws std::invalid_argument for an unknown name.
wire_format parse_wire_format(const std::string& name);

struct receiver_settings {
    wire_format format = wire_format::rtp;
    double sample_rate = 8000;
    double reorder_s = 0.5; //!< how long a missing packet is waited for
    double max_gap_s = 60;  //!< a longer outage is shortened to this much silence
    double s32_gain = 1;
    std::optional<uint32_t> pinned_address;
};

struct receiver_status {
    packet_counters packets;
    uint64_t samples = 0;            //!< put out so far, gaps included
    uint64_t lost_samples = 0;       //!< those that are gaps
    uint64_t resumed_at = 0;         //!< the sample at which the last outage ended
    std::optional<uint32_t> address; //!< of the sender followed
    double last_audio_s = 0;         //!< when its last usable packet came
    std::optional<double> measured_sample_rate;
};

/*!
 * Makes one patient's audio out of whatever datagrams arrive. It has no socket and no clock:
 * the caller brings both, and empties `audio()` after each call.
 *
 * A sender is followed once two of its packets agree. From then on only its address counts. A
 * new source there is taken for a restart if the old one has fallen silent, unless the two were
 * ever heard together. Packets that came while this was in doubt are kept, and used after all.
 */
class stream_receiver
{
public:
    //! Throws std::invalid_argument for a setting out of range.
    explicit stream_receiver(const receiver_settings& settings);
    stream_receiver(const stream_receiver&) = delete;
    stream_receiver& operator=(const stream_receiver&) = delete;

    void receive(const datagram& arrived);

    //! Says that nothing more has come by `now_s`, so that a stalled stream's holes are given up.
    void idle_until(double now_s);

    //! Gives up every hole, for the end of the stream.
    void flush();

    audio_queue& audio() { return d_audio; }
    receiver_status status() const;

private:
    struct sender {
        uint32_t address;
        uint32_t source;
    };

    bool is_rtp() const { return d_settings.format == wire_format::rtp; }
    int64_t samples_in(double seconds) const;
    double seconds_of(const packet& audio) const;
    std::optional<packet> parse(const datagram& arrived) const;
    verdict deliver(const packet& audio, double arrival_s);
    void age_strays();
    bool is_rival(uint32_t source) const;
    void consider(const stray& newest);
    bool gather_run(const stray& newest);
    bool is_believable_outage(const stray& first) const;
    void follow_run(bool same_timeline);
    void fill_pause_before(const packet& audio, double arrival_s);

    const receiver_settings d_settings;
    packet_counters d_counters;
    audio_queue d_audio;
    reorder_buffer d_reorder;
    pcm_unpacker d_unpacker;
    stray_store d_strays;
    clock_meter d_clock;

    std::optional<sender> d_sender;
    std::vector<uint32_t> d_rivals; //!< sources heard together with the one followed
    std::vector<stray> d_run;       //!< the strays of the source under consideration
    double d_first_audio_s = 0;
    double d_last_audio_s = 0;
    double d_last_packet_length_s = 0;
    uint64_t d_samples_received = 0;
    uint64_t d_resumed_at = 0;
};

} // namespace gr::cardiosep::net
