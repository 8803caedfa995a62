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
constexpr int64_t wild_jump = 1 << 20;

} // namespace

void stream_probe::observe(packet audio, double arrival_s)
{
    const double pause = arrival_s - d_last_s;
    d_last_s = arrival_s;
    if (!d_is_stream) {
        if (!(d_is_stream = vouch(audio)))
            return;
        d_newest_timestamp = audio.timestamp;
        d_first_s = d_line_s = arrival_s;
    } else {
        d_heard_s += std::min(pause, pause_s);
    }

    if (!d_format->is_rtp()) {
        d_position += double(audio.payload_size) / d_format->frame_size();
    } else if (const int64_t step = timestamp_distance(d_newest_timestamp, audio.timestamp);
               fit_rtp(audio, *d_format) && step >= 0 && step < wild_jump) {
        d_position += step;
        d_newest_timestamp = audio.timestamp;
    } else {
        return;
    }
    if (pause > pause_s || arrival_s - d_line_s > longest_line_s) {
        d_clock = {};
        d_line_s = arrival_s;
    }
    d_clock.observe(arrival_s, d_position);
    if (d_sample_rate == 0)
        find_rate(audio);
}

bool stream_probe::vouch(const packet& audio)
{
    std::optional<packet> before = std::exchange(d_previous, audio);
    if (!before || (d_format && !d_format->is_rtp()))
        return before.has_value();
    if (!d_format)
        return (d_format = rtp_encoding_of(*before, audio)).has_value();
    packet now = audio;
    return fit_rtp(*before, *d_format) && fit_rtp(now, *d_format) &&
           are_rtp_neighbours(*before, now);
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
    if (!d_measured)
        return device_rate;
    return usual_rate_near(*d_measured, false)
        .value_or(std::clamp(100 * std::round(*d_measured / 100), 400.0, 192000.0));
}

bool stream_probe::is_overdue() const
{
    return d_heard_s > patience_s;
}

} // namespace gr::cardiosep::net
