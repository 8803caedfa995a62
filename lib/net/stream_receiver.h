#pragma once

#include "audio_queue.h"
#include "clock_meter.h"
#include "packet.h"
#include "pcm_unpacker.h"
#include "reorder_buffer.h"
#include "sender_roster.h"
#include "stray_store.h"

#include <optional>
#include <vector>

namespace gr::cardiosep::net {

//! The audio in a datagram, or none.
std::optional<packet> read_packet(const datagram& arrived, const receiver_settings& settings);

//! A sender that restarts within this much audio is in trouble, as with a weak battery.
constexpr double short_run_s = 20;

struct receiver_status {
    packet_counters packets;
    uint64_t samples = 0;        //!< put out so far, gaps included
    uint64_t lost_samples = 0;   //!< those that are gaps, but for the sender's own pauses
    uint64_t resumed_at = 0;     //!< the sample at which the last outage ended
    std::optional<sender> from;  //!< the one followed
    std::string name;            //!< that it gives itself, if it does
    std::string unwanted_name;   //!< of a sender that was passed over, while none is followed
    double first_audio_s = 0;    //!< when the first usable packet came
    double last_audio_s = 0;     //!< and the last
    double run_s = 0;            //!< of audio since the last restart
    uint64_t short_runs = 0;     //!< in a row before this one, while this one is short too
    const char* fault = nullptr; //!< why packets that arrive make no stream
    std::optional<double> measured_sample_rate;
    double sample_rate = 0;      //!< that the audio is taken to have; 0 until it is known
    bool rate_is_unsure = false; //!< it was to be found, and could not be
};

/*!
 * Makes one patient's audio out of whatever datagrams arrive. It has no socket and no clock:
 * the caller brings both, and empties `audio()` after each call.
 *
 * A sender is followed once two of its packets agree. A new source of the same stethoscope is
 * taken for a restart if the old one has fallen silent, unless the two were ever heard together.
 * If the old one comes back, it is followed again. Packets that came while any of this was in
 * doubt are kept, and used after all.
 */
class stream_receiver
{
public:
    //! The sample rate must be known. With no format, it is mono L16.
    //! It follows the stethoscope of `like`, from the first of its sources that it is given.
    stream_receiver(const receiver_settings& settings, const name_book& names, sender like);
    stream_receiver(const stream_receiver&) = delete;
    stream_receiver& operator=(const stream_receiver&) = delete;

    void receive(const datagram& arrived);

    //! Says that nothing more has come by `now_s`, so that a stalled stream's holes are given up.
    void idle_until(double now_s);

    //! Gives up every hole, for the end of the stream.
    void flush();

    void count_short_runs(uint64_t before) { d_short_runs += before; }
    void set_gain(double s32_gain) { d_unpacker.set_gain(s32_gain); }
    double sample_rate() const { return d_settings.sample_rate; }
    const encoding& format() const { return d_format; }
    audio_queue& audio() { return d_audio; }
    receiver_status status() const;

private:
    using claim = sender_roster::claim;
    using cause = stream_break::cause;

    bool is_rtp() const { return d_format.is_rtp(); }
    int64_t samples_in(double seconds) const;
    double seconds_of(const packet& audio) const;
    bool is_audio(packet& audio, bool is_followed) const;
    bool has_fallen_silent(double now_s) const;
    verdict deliver(const packet& audio, double arrival_s);
    void age_strays();
    void consider_newcomer(const stray& newest);
    void consider_jump(const stray& newest);
    void follow_waiting_runs(double now_s);
    bool gather_run(const stray& newest);
    double gathered_s() const;
    bool gathered_is_in_format() const;
    void follow_successor();
    bool bridge_outage(const stray& first);
    void begin_timeline(cause why);
    void deliver_run();
    void fill_pause_before(const packet& audio, double arrival_s, cause why);

    const receiver_settings d_settings;
    const encoding d_format;
    packet_counters d_counters;
    audio_queue d_audio;
    reorder_buffer d_reorder;
    pcm_unpacker d_unpacker;
    stray_store d_strays;
    clock_meter d_clock;

    sender_roster d_roster;
    uint64_t d_misfits = 0; //!< packets in another encoding since the last audio
    uint8_t d_type = 0;     //!< the payload type of the stream followed
    std::optional<double> d_marked_rate;
    bool d_is_replay = false;
    std::vector<stray> d_run; //!< the strays of the source under consideration
    double d_first_audio_s = 0;
    double d_last_audio_s = 0;
    double d_last_packet_length_s = 0;
    uint64_t d_samples_received = 0;
    uint64_t d_resumed_at = 0, d_run_start = 0, d_short_runs = 0;
    double d_comforted_s = 0, d_trusted_silence_s = 0, d_next_trusted_leap_s = 0;
};

} // namespace gr::cardiosep::net
