#include "stream_receiver.h"

#include "g711_sniffer.h"
#include "rtp.h"
#include "sample_rates.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::net {
namespace {

constexpr double reach_s = 0.5;       // a longer hole needs a second packet to vouch for it
constexpr double history_s = 8;       // a packet from further back is a wild jump
constexpr double restart_after_s = 1; // of silence, before a new source may take over
constexpr double overlap_s = 0.5;     // of audio, that shows a stream to be alive
constexpr double pause_s = 2;         // more than Wi-Fi ever holds packets back
constexpr double stray_audio_s = 4;
constexpr double long_outage_s = 4; // time enough to move to another patient, unheard
constexpr double name_due_s = 3;    // senders repeat it more often
constexpr double bent_line_s = 0.7; // a pause in bare PCM that would pass for a slower clock
constexpr uint64_t plain_misfits = 10;
constexpr double trusted_leap_every_s = 10;

size_t stray_bytes(const receiver_settings& settings)
{
    const auto samples = static_cast<size_t>(stray_audio_s * settings.sample_rate);
    return std::max(samples * settings.format.value_or(encoding{}).frame_size(),
                    4 * max_datagram_size);
}

} // namespace

std::optional<packet> read_packet(const datagram& arrived, const receiver_settings& settings)
{
    if (settings.is_rtp())
        return parse_rtp(arrived.data, arrived.size);
    if (arrived.size == 0 || arrived.size > max_datagram_size)
        return std::nullopt;
    return packet{arrived.port, 0, 0, arrived.data, arrived.size};
}

stream_receiver::stream_receiver(const receiver_settings& settings,
                                 const name_book& names,
                                 sender like)
    : d_settings(settings), d_format(settings.format.value_or(encoding{})),
      d_reorder(d_format,
                samples_in(settings.reorder_s),
                samples_in(reach_s),
                samples_in(history_s),
                d_audio,
                d_counters),
      d_unpacker(d_format, settings.s32_gain, d_audio), d_strays(stray_bytes(settings)),
      d_roster(d_settings, names, like)
{
}

int64_t stream_receiver::samples_in(double seconds) const
{
    return std::llround(seconds * d_settings.sample_rate);
}

double stream_receiver::seconds_of(const packet& audio) const
{
    return static_cast<double>(audio.payload_size) / static_cast<double>(d_format.frame_size()) /
           d_settings.sample_rate;
}

void stream_receiver::receive(const datagram& arrived)
{
    if (d_settings.duration_s > 0 &&
        int64_t(d_audio.samples_pushed()) >= samples_in(d_settings.duration_s))
        return;
    std::optional<packet> audio = read_packet(arrived, d_settings);
    const sender from = sender_at(arrived.address, audio ? audio->source : 0);
    const bool followed = audio && d_roster.follows(from);
    if (!audio || !is_audio(*audio, followed)) {
        const bool comforts = followed && audio->type == comfort_noise;
        ++(comforts ? d_counters.received : d_counters.invalid);
        if (comforts)
            d_comforted_s = arrived.arrival_s;
        if (followed && audio->type != d_type)
            d_reorder.pass_over(*audio);
        d_misfits += audio && !comforts && has_fallen_silent(arrived.arrival_s) &&
                     (followed || d_roster.claim_of(from) != claim::none);
        return;
    }
    if (!followed) {
        ++d_counters.foreign;
        consider_newcomer(
            {*audio, from, arrived.arrival_s, &packet_counters::foreign, d_samples_received});
        return;
    }

    // Bare PCM has no timestamps: only the clock tells of missing audio, and nothing of a restart.
    if (!is_rtp() && arrived.arrival_s - d_last_audio_s - d_last_packet_length_s > pause_s)
        fill_pause_before(*audio, arrived.arrival_s, cause::outage);
    const verdict result = deliver(*audio, arrived.arrival_s);
    ++(d_counters.*result);
    if (result == &packet_counters::received)
        age_strays();
    else if (is_rtp())
        consider_jump({*audio, from, arrived.arrival_s, result, d_samples_received});
}

// Another payload type is something else, such as a telephone's keys, and would sound as clicks.
bool stream_receiver::is_audio(packet& audio, bool is_followed) const
{
    const uint8_t wanted = is_followed ? d_type : d_settings.payload_type.value_or(audio.type);
    return !is_rtp() || (audio.type == wanted && fit_rtp(audio, d_format));
}

bool stream_receiver::has_fallen_silent(double now_s) const
{
    return !d_roster.has_begun() || now_s - d_last_audio_s >= restart_after_s;
}

verdict stream_receiver::deliver(const packet& audio, double arrival_s)
{
    const verdict result = is_rtp() ? d_reorder.place(audio) : d_unpacker.place(audio);
    if (result != &packet_counters::received) {
        return result;
    }
    if (arrival_s - d_last_audio_s - d_last_packet_length_s > (is_rtp() ? pause_s : bent_line_s)) {
        d_clock.restart();
    }
    d_misfits = 0;
    d_last_audio_s = std::max(d_last_audio_s, arrival_s);
    d_last_packet_length_s = seconds_of(audio);
    if (is_rtp() && !d_marked_rate) {
        d_marked_rate = rate_marked_by_send(audio);
        d_is_replay |= looks_like_the_device(audio) &&
                       is_plain_replay(d_samples_received, arrival_s - d_first_audio_s);
    }
    d_samples_received += audio.payload_size / d_format.frame_size();
    d_clock.observe(arrival_s,
                    is_rtp() ? static_cast<double>(d_reorder.newest_position())
                             : static_cast<double>(d_audio.samples_pushed()));
    return result;
}

// The followed stream is alive, which settles what the strays before it were.
void stream_receiver::age_strays()
{
    const auto overlap = static_cast<uint64_t>(samples_in(overlap_s));
    d_strays.forget_if([&](const stray& each) {
        if (each.counted_as == &packet_counters::late ||
            each.counted_as == &packet_counters::duplicate) {
            return true;
        }
        const uint64_t since = d_samples_received - each.samples_before;
        if (since <= overlap || each.counted_as != &packet_counters::foreign)
            return since > overlap;
        if (d_roster.claim_of(each.from) == claim::earlier)
            return int64_t(since) > samples_in(stray_audio_s);
        d_roster.note_rival(each.from);
        return true;
    });
}

void stream_receiver::consider_newcomer(const stray& newest)
{
    const claim right = d_roster.claim_of(newest.from);
    if (right == claim::none)
        return;
    d_strays.keep(newest);
    if (right == claim::earlier && d_roster.has_begun()) {
        // A few packets may only have been held up since before a true restart.
        if (gather_run(newest) && gathered_s() >= overlap_s)
            begin_timeline(cause::comeback);
        return;
    }
    follow_waiting_runs(newest.arrival_s);
    if (right != claim::undecided && !d_roster.follows(newest.from) &&
        has_fallen_silent(newest.arrival_s) && gather_run(newest) &&
        (right != claim::nameless || gathered_s() >= name_due_s))
        follow_successor();
}

void stream_receiver::follow_successor()
{
    if (gathered_is_in_format())
        return begin_timeline(cause::restart);
    d_misfits += plain_misfits;
    d_roster.note_rival(d_run.front().from);
}

// A run that was over before it could be believed still comes before those that follow it.
void stream_receiver::follow_waiting_runs(double now_s)
{
    while (d_roster.has_begun() && has_fallen_silent(now_s)) {
        const auto& strays = d_strays.all();
        const auto oldest = std::find_if(strays.begin(), strays.end(), [&](const stray& each) {
            return each.counted_as == &packet_counters::foreign &&
                   each.arrival_s >= d_last_audio_s &&
                   d_roster.claim_of(each.from) == claim::successor;
        });
        if (oldest == strays.end() || !gather_run(*oldest))
            return;
        follow_successor();
    }
}

// The source followed has left its timeline: an outage, a jump, or a restart under one SSRC.
void stream_receiver::consider_jump(const stray& newest)
{
    d_strays.keep(newest);
    const bool jumped = newest.counted_as == &packet_counters::invalid;
    if (!(jumped || has_fallen_silent(newest.arrival_s)) || !gather_run(newest))
        return;
    if (jumped && bridge_outage(d_run.front()))
        deliver_run();
    else if (gathered_s() >= overlap_s)
        begin_timeline(cause::restart);
}

// Collects the strays that belong with the newest, in playing order; true if they vouch for it.
bool stream_receiver::gather_run(const stray& newest)
{
    const auto offset = [&](const stray& each) {
        return timestamp_distance(newest.audio.timestamp, each.audio.timestamp);
    };
    d_run.clear();
    bool vouched = false;
    for (const stray& each : d_strays.all()) {
        if (each.from == newest.from && each.audio.type == newest.audio.type &&
            std::abs(offset(each)) <= samples_in(history_s) &&
            newest.arrival_s - each.arrival_s <= history_s + seconds_of(each.audio)) {
            d_run.push_back(each);
            vouched = vouched ||
                      (is_rtp() ? are_rtp_neighbours(each.audio, newest.audio) : d_run.size() > 1);
        }
    }
    if (vouched) {
        std::stable_sort(d_run.begin(), d_run.end(), [&](const stray& one, const stray& other) {
            return offset(one) < offset(other);
        });
    }
    return vouched;
}

double stream_receiver::gathered_s() const
{
    double seconds = 0;
    for (const stray& each : d_run)
        seconds += seconds_of(each.audio);
    return seconds;
}

//! Stereo G.711 and mono L16 would each pass for the other.
bool stream_receiver::gathered_is_in_format() const
{
    if (!d_roster.has_begun() || !d_settings.format_was_found || d_format.frame_size() != 2 ||
        (d_format.samples == codec::l16 && is_plainly_l16(d_run.front().audio)))
        return true;
    g711_sniffer sniffer;
    for (const stray& each : d_run)
        sniffer.observe(each.audio);
    return !sniffer.has_decided() || sniffer.best().samples == d_format.samples;
}

//! Fills the hole before the packet with silence, if it is believable as an outage.
bool stream_receiver::bridge_outage(const stray& first)
{
    const double rate = d_settings.sample_rate;
    const double hole_s = d_reorder.distance_to(first.audio.timestamp) / rate;
    const bool time_has_passed = hole_s <= first.arrival_s - d_last_audio_s + pause_s;
    // A sender faster than real time has only its sequence numbers to show.
    if (hole_s <= 0 || !(time_has_passed || d_reorder.sequence_explains_hole(first.audio)))
        return false;
    // Silence may not outgrow the time spent listening plus the audio heard. But a clock may have
    // stood still, as a paused virtual machine's does, so now and then a long leap is trusted.
    const double earned_s =
        first.arrival_s - d_first_audio_s + d_samples_received / rate + d_trusted_silence_s;
    if (d_audio.gap_samples_pushed() / rate + hole_s > earned_s + pause_s) {
        if (hole_s <= long_outage_s || first.arrival_s < d_next_trusted_leap_s ||
            status().run_s < restart_after_s)
            return false;
        d_next_trusted_leap_s = first.arrival_s + trusted_leap_every_s;
        d_trusted_silence_s += std::min(hole_s, d_settings.max_gap_s);
    }
    if (!time_has_passed)
        d_clock.restart();

    flush();
    const uint64_t start = d_audio.samples_pushed();
    d_reorder.leap_towards(first.audio.timestamp, samples_in(d_settings.max_gap_s));
    d_resumed_at = d_audio.samples_pushed() + d_reorder.distance_to(first.audio.timestamp);
    if (hole_s > long_outage_s)
        d_audio.push_break({start, d_resumed_at - start, cause::outage});
    return true;
}

void stream_receiver::begin_timeline(cause why)
{
    const stray& first = d_run.front();
    if (!d_roster.has_begun()) {
        d_first_audio_s = d_last_audio_s = first.arrival_s;
    } else {
        d_counters.restarts += why == cause::restart;
        d_short_runs = why == cause::restart && status().run_s < short_run_s ? d_short_runs + 1 : 0;
        fill_pause_before(first.audio, first.arrival_s, why);
    }
    d_run_start = d_samples_received;
    d_reorder.restart(first.audio.timestamp);
    d_roster.follow(first.from);
    d_type = first.audio.type;
    // It may have been set to another rate.
    d_clock.forget_rate();
    d_marked_rate.reset();
    d_is_replay = false;
    deliver_run();
}

void stream_receiver::deliver_run()
{
    for (const stray& each : d_run) {
        // The run is all one timeline, so a long hole inside it is loss.
        if (is_rtp() && d_reorder.distance_to(each.audio.timestamp) > samples_in(reach_s))
            bridge_outage(each);
        --(d_counters.*each.counted_as);
        ++(d_counters.*deliver(each.audio, each.arrival_s));
    }
    const double start_s = d_run.front().arrival_s;
    d_strays.forget_if([&](const stray& each) {
        return d_roster.follows(each.from) || each.counted_as != &packet_counters::foreign ||
               each.arrival_s < start_s;
    });
}

void stream_receiver::fill_pause_before(const packet& audio, double arrival_s, cause why)
{
    flush();
    const double missing_s = arrival_s - d_last_audio_s - seconds_of(audio);
    const uint64_t length = samples_in(std::clamp(missing_s, 0.0, d_settings.max_gap_s));
    d_audio.push_break({d_audio.samples_pushed(), length, why});
    d_audio.push_gap(length);
    d_resumed_at = d_audio.samples_pushed();
    d_unpacker.restart();
    d_clock.restart();
}

void stream_receiver::idle_until(double now_s)
{
    follow_waiting_runs(now_s);
    if (now_s - d_last_audio_s >= d_settings.reorder_s) {
        flush();
    }
}

void stream_receiver::flush()
{
    d_reorder.flush();
}

receiver_status stream_receiver::status() const
{
    receiver_status status;
    status.packets = d_counters;
    status.samples = d_audio.samples_pushed();
    status.lost_samples = d_audio.gap_samples_pushed() - d_reorder.paused_samples();
    status.resumed_at = d_resumed_at;
    status.first_audio_s = d_first_audio_s;
    status.last_audio_s = std::max(d_last_audio_s, d_comforted_s);
    status.run_s = (d_samples_received - d_run_start) / d_settings.sample_rate;
    status.short_runs = status.run_s < short_run_s ? d_short_runs : 0;
    status.sample_rate = d_settings.sample_rate;
    status.measured_sample_rate = d_marked_rate ? d_marked_rate : d_clock.sample_rate();
    // A fast microphone whose first packets came in a burst shows its true rate in time.
    const double pace = status.measured_sample_rate.value_or(0);
    if (d_is_replay && !(pace < fastest_microphone && usual_rate_near(pace, false))) {
        status.measured_sample_rate = device_rate;
    }
    if (d_roster.has_begun()) {
        status.from = d_roster.followed();
        status.name = d_roster.name();
        if (d_misfits >= plain_misfits)
            status.fault = "The stream has come back in another encoding, and is not recorded. "
                           "Start again, to take that one.";
    }
    return status;
}

} // namespace gr::cardiosep::net
