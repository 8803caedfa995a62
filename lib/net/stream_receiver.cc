#include "stream_receiver.h"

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
constexpr size_t max_rivals = 256;

size_t stray_bytes(const receiver_settings& settings)
{
    const auto samples = static_cast<size_t>(stray_audio_s * settings.sample_rate);
    return std::max(samples * settings.format.value_or(encoding{}).frame_size(),
                    4 * max_datagram_size);
}

} // namespace

std::optional<packet> read_packet(const datagram& arrived, const receiver_settings& settings)
{
    if (!settings.format || settings.format->is_rtp())
        return parse_rtp(arrived.data, arrived.size);
    if (arrived.size == 0 || arrived.size > max_datagram_size)
        return std::nullopt;
    return packet{arrived.port, 0, 0, arrived.data, arrived.size};
}

stream_receiver::stream_receiver(const receiver_settings& settings)
    : d_settings(settings), d_format(settings.format.value_or(encoding{})),
      d_reorder(d_format,
                samples_in(settings.reorder_s),
                samples_in(reach_s),
                samples_in(history_s),
                d_audio,
                d_counters),
      d_unpacker(d_format, settings.s32_gain, d_audio), d_strays(stray_bytes(settings))
{
    d_rivals.reserve(max_rivals);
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
    if (d_settings.duration_s > 0 && int64_t(status().samples) >= samples_in(d_settings.duration_s))
        return;
    std::optional<packet> audio = read_packet(arrived, d_settings);
    if (!audio || (is_rtp() && !fit_rtp(*audio, d_format))) {
        ++d_counters.invalid;
        return;
    }
    const uint32_t wanted =
        d_sender ? d_sender->address : d_settings.pinned_address.value_or(arrived.address);
    if (arrived.address != wanted || is_rival(audio->source)) {
        ++d_counters.foreign;
        return;
    }

    const bool followed = d_sender && d_sender->source == audio->source;
    if (followed && !is_rtp() &&
        arrived.arrival_s - d_last_audio_s - d_last_packet_length_s > pause_s) {
        // Bare PCM has no timestamps: only the clock can tell that audio is missing.
        fill_pause_before(*audio, arrived.arrival_s);
    }
    const verdict result =
        followed ? deliver(*audio, arrived.arrival_s) : &packet_counters::foreign;
    ++(d_counters.*result);
    if (result == &packet_counters::received) {
        age_strays();
    } else if (is_rtp() || !followed) {
        consider({*audio, arrived.address, arrived.arrival_s, result, d_samples_received});
    }
}

verdict stream_receiver::deliver(const packet& audio, double arrival_s)
{
    const verdict result = is_rtp() ? d_reorder.place(audio) : d_unpacker.place(audio);
    if (result != &packet_counters::received) {
        return result;
    }
    if (arrival_s - d_last_audio_s - d_last_packet_length_s > pause_s) {
        d_clock.restart();
    }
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
        if (d_samples_received - each.samples_before <= overlap) {
            return false;
        }
        if (each.counted_as == &packet_counters::foreign && !is_rival(each.audio.source)) {
            if (d_rivals.size() == max_rivals) {
                d_rivals.erase(d_rivals.begin());
            }
            d_rivals.push_back(each.audio.source);
        }
        return true;
    });
}

bool stream_receiver::is_rival(uint32_t source) const
{
    return std::find(d_rivals.begin(), d_rivals.end(), source) != d_rivals.end();
}

void stream_receiver::consider(const stray& newest)
{
    d_strays.keep(newest);
    const bool fell_silent = newest.arrival_s - d_last_audio_s >= restart_after_s;
    if (newest.counted_as == &packet_counters::foreign) {
        if ((!d_sender || fell_silent) && gather_run(newest)) {
            follow_run(false);
        }
        return;
    }

    // The source followed has left its timeline: an outage, a jump, or a restart under one SSRC.
    const bool jumped = newest.counted_as == &packet_counters::invalid;
    if (!(jumped || fell_silent) || !gather_run(newest)) {
        return;
    }
    double run_s = 0;
    for (const stray& each : d_run) {
        run_s += seconds_of(each.audio);
    }
    if (jumped && is_believable_outage(d_run.front())) {
        follow_run(true);
    } else if (run_s >= overlap_s) {
        follow_run(false);
    }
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
        if (each.address == newest.address && each.audio.source == newest.audio.source &&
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

bool stream_receiver::is_believable_outage(const stray& first) const
{
    const double hole_s =
        static_cast<double>(d_reorder.distance_to(first.audio.timestamp)) / d_settings.sample_rate;
    const bool time_has_passed = hole_s <= first.arrival_s - d_last_audio_s + pause_s;
    // A sender faster than real time has only its sequence numbers to show. Either way, silence
    // never outgrows the time spent listening plus the audio heard.
    const double silence_s =
        static_cast<double>(d_audio.gap_samples_pushed()) / d_settings.sample_rate;
    const double earned_s = first.arrival_s - d_first_audio_s +
                            static_cast<double>(d_samples_received) / d_settings.sample_rate;
    return hole_s > 0 && (time_has_passed || d_reorder.sequence_explains_hole(first.audio)) &&
           silence_s + hole_s <= earned_s + pause_s;
}

void stream_receiver::follow_run(bool same_timeline)
{
    const stray& first = d_run.front();
    if (!d_sender) {
        d_first_audio_s = d_last_audio_s = first.arrival_s;
    } else if (same_timeline) {
        d_reorder.leap_towards(first.audio.timestamp, samples_in(d_settings.max_gap_s));
        d_resumed_at = d_audio.samples_pushed() +
                       static_cast<uint64_t>(d_reorder.distance_to(first.audio.timestamp));
    } else {
        ++d_counters.restarts;
        fill_pause_before(first.audio, first.arrival_s);
    }
    if (!same_timeline) {
        d_reorder.restart(first.audio.timestamp);
        // It may have been set to another rate.
        d_clock = {};
        d_marked_rate.reset();
        d_is_replay = false;
    }
    d_sender = sender{first.address, first.audio.source};

    for (const stray& each : d_run) {
        // The run is all one timeline, so a long hole inside it is loss.
        if (is_rtp() && d_reorder.distance_to(each.audio.timestamp) > samples_in(reach_s) &&
            is_believable_outage(each)) {
            d_reorder.leap_towards(each.audio.timestamp, samples_in(d_settings.max_gap_s));
        }
        --(d_counters.*each.counted_as);
        ++(d_counters.*deliver(each.audio, each.arrival_s));
    }
    d_strays.forget_if([](const stray&) { return true; });
}

void stream_receiver::fill_pause_before(const packet& audio, double arrival_s)
{
    flush();
    const double missing_s = arrival_s - d_last_audio_s - seconds_of(audio);
    d_audio.push_gap(
        static_cast<uint64_t>(samples_in(std::clamp(missing_s, 0.0, d_settings.max_gap_s))));
    d_resumed_at = d_audio.samples_pushed();
    d_unpacker.restart();
    d_clock.restart();
}

void stream_receiver::idle_until(double now_s)
{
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
    status.lost_samples = d_audio.gap_samples_pushed();
    status.resumed_at = d_resumed_at;
    status.last_audio_s = d_last_audio_s;
    status.sample_rate = d_settings.sample_rate;
    status.measured_sample_rate = d_marked_rate ? d_marked_rate : d_clock.sample_rate();
    // A fast microphone whose first packets came in a burst shows its true rate in time.
    const double pace = status.measured_sample_rate.value_or(0);
    if (d_is_replay && !(pace < fastest_microphone && usual_rate_near(pace, false))) {
        status.measured_sample_rate = device_rate;
    }
    if (d_sender) {
        status.address = d_sender->address;
    }
    return status;
}

} // namespace gr::cardiosep::net
