#pragma once

#include "audio_queue.h"
#include "clock_meter.h"
#include "packet.h"
#include "pcm_unpacker.h"
#include "reorder_buffer.h"
#include "stray_store.h"

#include <cardiosep/receiver_options.h>

#include <optional>
#include <vector>

namespace gr::cardiosep::net {

//! The receiver_options, parsed.
struct receiver_settings {
    using declared = receiver_options::declared;

    std::optional<encoding> format; //!< none: RTP, in the encoding that its packets show
    double sample_rate = declared::sample_rate, reorder_s = declared::reorder_s;
    double max_gap_s = declared::max_gap_s, s32_gain = declared::s32_gain;
    std::optional<uint32_t> pinned_address;
    double duration_s = 0; //!< if set, nothing is taken or counted after this much audio
};

//! The audio in a datagram, or none.
std::optional<packet> read_packet(const datagram& arrived, const receiver_settings& settings);

struct receiver_status {
    packet_counters packets;
    uint64_t samples = 0;            //!< put out so far, gaps included
    uint64_t lost_samples = 0;       //!< those that are gaps
    uint64_t resumed_at = 0;         //!< the sample at which the last outage ended
    std::optional<uint32_t> address; //!< of the sender followed
    double last_audio_s = 0;         //!< when its last usable packet came
    std::optional<double> measured_sample_rate;
    double sample_rate = 0;      //!< that the audio is taken to have; 0 until it is known
    bool rate_is_unsure = false; //!< it was to be found, and could not be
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
    //! The sample rate must be known. With no format, it is mono L16.
    explicit stream_receiver(const receiver_settings& settings);
    stream_receiver(const stream_receiver&) = delete;
    stream_receiver& operator=(const stream_receiver&) = delete;

    void receive(const datagram& arrived);

    //! Says that nothing more has come by `now_s`, so that a stalled stream's holes are given up.
    void idle_until(double now_s);

    //! Gives up every hole, for the end of the stream.
    void flush();

    void set_gain(double s32_gain) { d_unpacker.set_gain(s32_gain); }
    double sample_rate() const { return d_settings.sample_rate; }
    const encoding& format() const { return d_format; }
    audio_queue& audio() { return d_audio; }
    receiver_status status() const;

private:
    struct sender {
        uint32_t address;
        uint32_t source;
    };

    bool is_rtp() const { return d_format.is_rtp(); }
    int64_t samples_in(double seconds) const;
    double seconds_of(const packet& audio) const;
    verdict deliver(const packet& audio, double arrival_s);
    void age_strays();
    bool is_rival(uint32_t source) const;
    void consider(const stray& newest);
    bool gather_run(const stray& newest);
    bool is_believable_outage(const stray& first) const;
    void follow_run(bool same_timeline);
    void fill_pause_before(const packet& audio, double arrival_s);

    const receiver_settings d_settings;
    const encoding d_format;
    packet_counters d_counters;
    audio_queue d_audio;
    reorder_buffer d_reorder;
    pcm_unpacker d_unpacker;
    stray_store d_strays;
    clock_meter d_clock;

    std::optional<sender> d_sender;
    std::optional<double> d_marked_rate;
    bool d_is_replay = false;
    std::vector<uint32_t> d_rivals; //!< sources heard together with the one followed
    std::vector<stray> d_run;       //!< the strays of the source under consideration
    double d_first_audio_s = 0;
    double d_last_audio_s = 0;
    double d_last_packet_length_s = 0;
    uint64_t d_samples_received = 0;
    uint64_t d_resumed_at = 0;
};

} // namespace gr::cardiosep::net
