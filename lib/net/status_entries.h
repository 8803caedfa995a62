#pragma once

#include "stream_receiver.h"
#include "udp_socket.h"

namespace gr::cardiosep::net {

inline bool keeps_restarting(const receiver_status& status)
{
    return status.short_runs >= 2;
}

//! Calls `add(key, value)` for each entry of a "packets" message: text, a count, a double or a
//! bool.
template <typename Add>
void each_entry(const receiver_status& status, double now_s, Add add)
{
    const auto seconds = [&](uint64_t samples) {
        return samples ? samples / status.sample_rate : 0.0;
    };
    add("kind", "packets");
    add("time_s", seconds(status.samples));
    add("lost_s", seconds(status.lost_samples));
    add("resumed_s", seconds(status.resumed_at));
    add("received", status.packets.received);
    add("lost", status.packets.lost);
    add("late", status.packets.late);
    add("duplicate", status.packets.duplicate);
    add("invalid", status.packets.invalid);
    add("foreign", status.packets.foreign);
    add("restarts", status.packets.restarts);
    if (status.from) {
        add("sender", format_address(address_of(*status.from)).c_str());
        add("ssrc", uint64_t{uint32_t(*status.from)});
        add("silent_s", now_s - status.last_audio_s);
        add("age_s", now_s - status.first_audio_s);
    }
    if (!status.name.empty())
        add("name", status.name.c_str());
    if (!status.unwanted_name.empty())
        add("unwanted_name", status.unwanted_name.c_str());
    if (keeps_restarting(status))
        add("keeps_restarting", true);
    if (status.fault)
        add("fault", status.fault);
    if (status.sample_rate > 0)
        add("sample_rate", status.sample_rate);
    if (status.measured_sample_rate)
        add("measured_sample_rate", *status.measured_sample_rate);
    if (status.rate_is_unsure)
        add("sample_rate_is_unsure", true);
}

} // namespace gr::cardiosep::net
