#include "reorder_buffer.h"

#include "rtp.h"

#include <algorithm>

namespace gr::cardiosep::net {
namespace {

size_t power_of_two_from(int64_t least)
{
    size_t size = 1;
    while (size < static_cast<size_t>(least)) {
        size *= 2;
    }
    return size;
}

} // namespace

reorder_buffer::reorder_buffer(const encoding& format,
                               int64_t window,
                               int64_t reach,
                               int64_t history,
                               audio_queue& output,
                               packet_counters& counters)
    : d_format(format), d_window(window), d_reach(std::max(reach, window)), d_history(history),
      d_output(output), d_counters(counters),
      d_ring(power_of_two_from(2 * (d_window + d_reach + max_rtp_samples))),
      d_filled(power_of_two_from(d_history + d_reach + max_rtp_samples))
{
}

void reorder_buffer::restart(uint32_t timestamp)
{
    flush();
    d_filled.assign(d_filled.size(), false);
    d_first = d_next = d_end;
    d_end_timestamp = timestamp;
    d_uncounted_hole = 0;
    d_passed_over.reset();
    d_flowing = false;
}

int64_t reorder_buffer::distance_to(uint32_t timestamp) const
{
    return timestamp_distance(d_end_timestamp, timestamp);
}

bool reorder_buffer::sequence_explains_hole(const packet& rtp) const
{
    const auto missing = static_cast<uint16_t>(rtp.sequence - d_newest_sequence - 1);
    const int64_t hole = distance_to(rtp.timestamp);
    return hole % d_packet_samples == 0 &&
           static_cast<uint16_t>(hole / d_packet_samples) == missing;
}

void reorder_buffer::pass_over(const packet& rtp)
{
    d_passed_over[rtp.sequence] =
        static_cast<int16_t>(rtp.sequence - d_released_sequence) > 0 || !d_flowing;
    d_comforts[rtp.sequence] = rtp.type == comfort_noise;
}

void reorder_buffer::push_gap(int64_t length)
{
    d_output.push_gap(length);
    if (const uint16_t next = d_released_sequence + 1; d_passed_over[next] && d_comforts[next])
        d_paused += length;
}

verdict reorder_buffer::place(const packet& rtp)
{
    const int64_t distance = distance_to(rtp.timestamp);
    if (distance > d_reach || distance < -d_history) {
        return &packet_counters::invalid;
    }
    const int64_t start = d_end + distance;
    const int64_t end = start + rtp.samples;
    if (!d_flowing && start < d_first && d_first - end <= d_window) {
        d_first = d_next = start;
    }
    if (d_flowing && start == d_end && d_next == d_end && rtp.samples > 0) {
        pass_on(rtp);
        return &packet_counters::received;
    }
    open_up_to(end);
    if (fill(rtp, start) == 0) {
        return &packet_counters::duplicate;
    }
    if (end <= d_next) {
        // It was counted as lost when its hole was given up, but it did come.
        if (start >= d_first && d_counters.lost > 0) {
            --d_counters.lost;
        }
        return &packet_counters::late;
    }

    if (end > d_end)
        take_as_newest(rtp, end);
    release(d_window);
    return &packet_counters::received;
}

void reorder_buffer::take_as_newest(const packet& rtp, int64_t end)
{
    d_end_timestamp += static_cast<uint32_t>(end - d_end);
    d_end = end;
    d_newest_sequence = rtp.sequence;
    d_packet_samples = rtp.samples;
}

//! The usual packet is the next one, and has no need of the ring.
void reorder_buffer::pass_on(const packet& rtp)
{
    count_lost_before(rtp.sequence);
    const size_t frame_size = d_format.frame_size();
    for (int64_t index = 0; index < rtp.samples; ++index) {
        is_filled(d_next++) = true;
        d_output.push_sample(d_format.decode(rtp.payload + index * frame_size));
    }
    take_as_newest(rtp, d_next);
}

//! The ring's places from the newest sample on still tell of the turn before.
void reorder_buffer::open_up_to(int64_t end)
{
    end = std::min(end, d_end + static_cast<int64_t>(d_filled.size()));
    for (int64_t position = d_end; position < end; ++position) {
        is_filled(position) = false;
    }
}

int64_t reorder_buffer::fill(const packet& rtp, int64_t start)
{
    const size_t frame_size = d_format.frame_size();
    int64_t filled = 0;
    for (int64_t index = 0; index < rtp.samples; ++index) {
        if (!is_filled(start + index)) {
            is_filled(start + index) = true;
            if (start + index >= d_next) {
                const uint8_t* const frame = rtp.payload + index * frame_size;
                at(start + index) = {d_format.decode(frame), rtp.sequence};
            }
            ++filled;
        }
    }
    return filled;
}

void reorder_buffer::leap_towards(uint32_t timestamp, int64_t longest_gap)
{
    flush();
    // The last window of the hole stays open for packets that are only out of order.
    const int64_t leap = std::max<int64_t>(distance_to(timestamp) - d_window, 0);
    push_gap(std::clamp<int64_t>(longest_gap - d_window, 0, leap));
    d_uncounted_hole += leap;
    open_up_to(d_end + leap);
    d_next = d_end += leap;
    d_end_timestamp += static_cast<uint32_t>(leap);
}

void reorder_buffer::release(int64_t window)
{
    d_flowing = d_flowing || (d_end > d_next && d_end - d_next > window);
    while (d_flowing && d_next < d_end) {
        if (is_filled(d_next)) {
            const cell& next = at(d_next++);
            count_lost_before(next.sequence);
            d_output.push_sample(next.sample);
            continue;
        }
        int64_t hole_end = d_next;
        while (hole_end < d_end && !is_filled(hole_end)) {
            ++hole_end;
        }
        if (d_end - hole_end <= window) {
            return;
        }
        push_gap(hole_end - d_next);
        d_uncounted_hole += hole_end - d_next;
        d_next = hole_end;
    }
}

void reorder_buffer::count_lost_before(uint16_t sequence)
{
    int64_t passed_over = 0;
    for (uint16_t each = d_released_sequence + 1; static_cast<int16_t>(sequence - each) > 0;
         each++) {
        passed_over += d_passed_over[each];
        d_passed_over[each] = false;
    }
    if (d_uncounted_hole > 0) {
        // Sequence numbers give the count, and the hole's length says how often they wrapped.
        const int64_t estimate = passed_over > 0 ? 0 : d_uncounted_hole / d_packet_samples;
        const int64_t missing =
            estimate + static_cast<int16_t>(sequence - d_released_sequence - 1 - estimate);
        d_counters.lost +=
            static_cast<uint64_t>(std::clamp<int64_t>(missing - passed_over, 0, d_uncounted_hole));
        d_uncounted_hole = 0;
    }
    d_released_sequence = sequence;
}

} // namespace gr::cardiosep::net
