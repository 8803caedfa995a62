#include "stream_follower.h"

#include "rtp.h"

namespace gr::cardiosep::net {

namespace {

constexpr size_t most_probes = 1024, most_kept_bytes = 32 << 20, upkeep_bytes = 100;
constexpr double gone_after_s = 1;
constexpr double kept_without_a_stream_s = 10; // a name has come by then

} // namespace

void stream_follower::receive(const datagram& arrived)
{
    if (d_names->read(arrived))
        return;
    if (d_receiver)
        return d_receiver->receive(arrived);
    const std::optional<packet> audio = read_packet(arrived, d_settings);
    const sender from = sender_at(arrived.address, audio ? audio->source : 0);
    if (!audio || standing_of(from, d_settings, *d_names) == standing::unwanted) {
        if (audio && !d_names->name_of(from).empty())
            d_unwanted_name = d_names->name_of(from);
        ++(audio ? d_unkept.foreign : d_unkept.invalid);
        return;
    }
    if (audio->type == d_settings.payload_type.value_or(audio->type) &&
        audio->type != comfort_noise)
        probe(from, *audio, arrived.arrival_s);
    else if (audio->type != comfort_noise)
        d_fault = "The stream's payload type is not the one in its session description.";
    d_kept.push_back({arrived, {arrived.data, arrived.data + arrived.size}});
    d_kept_bytes += arrived.size + upkeep_bytes;
    while (!d_leader &&
           (d_kept_bytes > most_kept_bytes ||
            arrived.arrival_s - d_kept.front().arrived.arrival_s > kept_without_a_stream_s)) {
        d_kept_bytes -= d_kept.front().bytes.size() + upkeep_bytes;
        d_kept.pop_front();
        ++(d_fault ? d_unkept.invalid : d_unkept.foreign);
    }
}

void stream_follower::probe(sender from, const packet& audio, double arrival_s)
{
    if (d_probes.size() == most_probes && !d_probes.count(from))
        for (auto each = d_probes.begin(); each != d_probes.end();)
            each = each->first == d_leader ? std::next(each) : d_probes.erase(each);
    stream_probe& found =
        d_probes.try_emplace(from, d_settings.format, d_settings.sample_rate).first->second;
    found.observe(audio, arrival_s);
    if (found.fault())
        d_fault = found.fault();
    if (!found.is_stream() || standing_of(from, d_settings, *d_names) != standing::wanted)
        return;
    if (d_leader && arrival_s - d_probes.at(*d_leader).last_arrival_s() <= gone_after_s)
        return;
    if (d_leader && is_same_stethoscope(*d_leader, from, *d_names))
        found.follow_on_from(d_probes.at(*d_leader));
    d_leader = from;
}

void stream_follower::take_over(const stream_follower& later)
{
    for (const kept& each : later.d_kept)
        receive(each.again());
}

void stream_follower::idle_until(double now_s)
{
    if (d_receiver)
        d_receiver->idle_until(now_s);
    else if (d_leader && now_s - d_probes.at(*d_leader).last_arrival_s() > gone_after_s)
        d_probes.at(*d_leader).settle();
}

bool stream_follower::is_ready() const
{
    if (!d_leader)
        return false;
    const stream_probe& leader = d_probes.at(*d_leader);
    return leader.is_sure() || leader.is_overdue() || d_kept_bytes > most_kept_bytes;
}

void stream_follower::start()
{
    if (!d_leader)
        return;
    stream_probe& leader = d_probes.at(*d_leader);
    leader.settle();
    d_unsure = leader.sample_rate() == 0;
    d_settings.sample_rate = d_unsure ? leader.rough_sample_rate() : leader.sample_rate();
    d_settings.format_was_found = !d_settings.format;
    d_settings.format = leader.format();
    d_receiver = std::make_unique<stream_receiver>(d_settings, *d_names, *d_leader);
    for (const kept& each : d_kept)
        d_receiver->receive(each.again());
    d_kept = {};
    d_kept_bytes = 0;
    d_probes.clear();
    d_leader.reset();
}

void stream_follower::set_gain(double s32_gain)
{
    d_settings.s32_gain = s32_gain;
    if (d_receiver)
        d_receiver->set_gain(s32_gain);
}

receiver_status stream_follower::status() const
{
    receiver_status status;
    if (d_receiver) {
        status = d_receiver->status();
    } else if (d_leader) {
        const stream_probe& leader = d_probes.at(*d_leader);
        status.from = d_leader;
        status.name = d_names->name_of(*d_leader);
        status.first_audio_s = d_kept.front().arrived.arrival_s;
        status.last_audio_s = leader.last_arrival_s();
        status.run_s = leader.samples() / (leader.sample_rate() > 0 ? leader.sample_rate()
                                                                    : leader.rough_sample_rate());
        status.packets.received = d_kept.size();
    } else {
        (d_fault ? status.packets.invalid : status.packets.foreign) = d_kept.size();
        status.fault = d_fault;
        status.unwanted_name = d_unwanted_name;
    }
    status.packets.invalid += d_unkept.invalid;
    status.packets.foreign += d_unkept.foreign;
    status.rate_is_unsure = d_unsure;
    return status;
}

} // namespace gr::cardiosep::net
