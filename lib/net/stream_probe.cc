#include "stream_probe.h"

#include "rtp.h"
#include "sample_rates.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::cardiosep::net {

namespace {

constexpr double longest_line_s = 7; // a stall may have bent it, so another is begun
constexpr double patience_s = 15, pause_s = 2;
constexpr double out_of_order_s = 0.5;
constexpr int64_t wild_jump = 1 << 20;
constexpr int plain_misfits = 10;
constexpr double near_the_device = 0.2; // the next usual rates are further off

} // namespace

void stream_probe::observe(packet audio, double arrival_s)
{
    const double pause = arrival_s - d_last_s;
    d_last_s = arrival_s;
    if (!d_is_stream) {
        if (!(d_is_stream = vouch(audio)))
            return;
        d_type = audio.type;
        d_newest_timestamp = audio.timestamp;
        d_first_s = d_line_s = d_advanced_s = arrival_s;
    } else {
        d_heard_s += std::min(pause, pause_s);
    }
    if (audio.type != d_type || (d_format->is_rtp() && !fit_rtp(audio, *d_format)) ||
        !advance(audio, arrival_s))
        return;

    if (pause > pause_s || arrival_s - d_line_s > longest_line_s) {
        d_clock.restart();
        d_clock.forget_rate();
        d_line_s = arrival_s;
    }
    d_clock.observe(arrival_s, d_position);
    d_is_like_device = looks_like_the_device(audio);
    if (d_sniffer)
        d_sniffer->observe(audio);
    if (d_sample_rate == 0)
        find_rate(audio);
}

//! Returns false for a packet that is out of order.
bool stream_probe::advance(packet audio, double arrival_s)
{
    if (!d_format->is_rtp()) {
        d_position += double(audio.payload_size) / d_format->frame_size();
        return true;
    }
    packet before = *std::exchange(d_previous, audio);
    const int64_t step = timestamp_distance(d_newest_timestamp, audio.timestamp);
    if (step >= 0 && step < wild_jump) {
        d_position += step;
    } else if (arrival_s - d_advanced_s > out_of_order_s && fit_rtp(before, *d_format) &&
               are_rtp_neighbours(before, audio)) {
        d_clock.restart(); // the same source, on another timeline
        settle();
    } else {
        return false;
    }
    d_newest_timestamp = audio.timestamp;
    d_advanced_s = arrival_s;
    return true;
}

bool stream_probe::vouch(const packet& audio)
{
    std::optional<packet> before = std::exchange(d_previous, audio);
    if (!before || (d_format && !d_format->is_rtp()))
        return before.has_value();
    if (!d_format_is_given)
        d_format = rtp_encoding_of(*before, audio);
    packet now = audio;
    if (!(d_format && fit_rtp(*before, *d_format) && fit_rtp(now, *d_format) &&
          are_rtp_neighbours(*before, now))) {
        note_misfit(*before, audio);
        return false;
    }
    if (!d_format_is_given && !is_plainly_l16(now) && d_format->frame_size() == 2)
        d_sniffer.emplace();
    return true;
}

void stream_probe::note_misfit(const packet& before, const packet& audio)
{
    if (uint16_t(before.sequence + 1) != audio.sequence)
        return;
    d_misfits++;
    d_steps_by_bytes +=
        timestamp_distance(before.timestamp, audio.timestamp) == int64_t(before.payload_size);
}

const char* stream_probe::fault() const
{
    if (d_is_stream || d_misfits < plain_misfits)
        return nullptr;
    if (2 * d_steps_by_bytes > d_misfits)
        return "The stream's RTP timestamp steps by bytes, and must step by samples: mend the "
               "sender. Only if it is µ-law or A-law, which have one byte a sample, name its "
               "format.";
    return "The stream's RTP timestamps do not count its samples in the format that was tried. It "
           "may be compressed, or have other channels.";
}

void stream_probe::follow_on_from(const stream_probe& earlier)
{
    d_clock.follow_on_from(earlier.d_clock);
    d_heard_s += earlier.d_heard_s + std::clamp(d_first_s - earlier.d_last_s, 0.0, pause_s);
    d_earlier_samples = earlier.d_earlier_samples + earlier.d_position;
    settle();
}

// The receiver goes on checking the rate, so a wrong choice here gives no wrong reading.
void stream_probe::settle()
{
    const double pace = d_clock.rough_sample_rate(), samples = d_earlier_samples + d_position;
    const bool is_near = std::abs(pace / device_rate - 1) < near_the_device;
    if (d_sample_rate == 0 && d_is_like_device &&
        (is_near || (pace > 0 && is_plain_replay(samples, samples / pace))))
        d_sample_rate = device_rate;
}

void stream_probe::find_rate(const packet& audio)
{
    const bool is_rtp = d_format->is_rtp(), like_device = looks_like_the_device(audio);
    if (is_rtp &&
        (d_sample_rate = rate_marked_by_send(audio).value_or(rate_of_rtp_type(audio.type))) > 0)
        return;
    if (like_device && is_plain_replay(d_position, d_last_s - d_first_s)) {
        d_sample_rate = device_rate;
    } else if (d_clock.sample_rate()) {
        d_measured = d_clock.sample_rate();
        const double usual = usual_rate_near(*d_measured, !is_rtp).value_or(0);
        // The device's packets at another pace may be another rate, or a replay at another speed.
        d_sample_rate = like_device && usual != device_rate ? 0 : usual;
    }
}

double stream_probe::rough_sample_rate() const
{
    const double pace = d_measured.value_or(d_is_like_device ? 0 : d_clock.rough_sample_rate());
    if (const auto usual = usual_rate_near(pace, false))
        return *usual;
    return d_measured ? std::clamp(100 * std::round(pace / 100), 400.0, 192000.0) : device_rate;
}

bool stream_probe::is_overdue() const
{
    return d_heard_s > patience_s;
}

} // namespace gr::cardiosep::net
