#include "stream_follower.h"

namespace gr::cardiosep::net {

namespace {

constexpr size_t most_probes = 1024, most_kept_bytes = 32 << 20, upkeep_bytes = 100;
constexpr double gone_after_s = 1;

} // namespace

void stream_follower::receive(const datagram& arrived)
{
    if (d_receiver)
        return d_receiver->receive(arrived);
    const std::optional<packet> audio = read_packet(arrived, d_settings);
    if (!audio || arrived.address != d_settings.pinned_address.value_or(arrived.address)) {
        ++(audio ? d_unkept.foreign : d_unkept.invalid);
        return;
    }
    probe({arrived.address, audio->source}, *audio, arrived.arrival_s);
    d_kept.push_back({arrived, {arrived.data, arrived.data + arrived.size}});
    d_kept_bytes += arrived.size + upkeep_bytes;
    for (; d_kept_bytes > most_kept_bytes && !d_leader; d_kept.pop_front(), ++d_unkept.foreign)
        d_kept_bytes -= d_kept.front().bytes.size() + upkeep_bytes;
}

void stream_follower::probe(const sender& from, const packet& audio, double arrival_s)
{
    if (d_probes.size() == most_probes && !d_probes.count(from))
        for (auto each = d_probes.begin(); each != d_probes.end();)
            each = each->first == d_leader ? std::next(each) : d_probes.erase(each);
    stream_probe& found =
        d_probes.try_emplace(from, d_settings.format, d_settings.sample_rate).first->second;
    found.observe(audio, arrival_s);
    if (found.is_stream() &&
        (!d_leader || arrival_s - d_probes.at(*d_leader).last_arrival_s() > gone_after_s))
        d_leader = from;
}

bool stream_follower::is_ready() const
{
    if (!d_leader)
        return false;
    const stream_probe& leader = d_probes.at(*d_leader);
    return leader.sample_rate() > 0 || leader.is_overdue() || d_kept_bytes > most_kept_bytes;
}

double stream_follower::kept_seconds() const
{
    if (!d_leader)
        return 0;
    const stream_probe& leader = d_probes.at(*d_leader);
    return leader.samples() /
           (leader.sample_rate() > 0 ? leader.sample_rate() : leader.rough_sample_rate());
}

void stream_follower::start()
{
    if (!d_leader)
        return;
    const stream_probe& leader = d_probes.at(*d_leader);
    d_unsure = leader.sample_rate() == 0;
    d_settings.sample_rate = d_unsure ? leader.rough_sample_rate() : leader.sample_rate();
    d_settings.format = leader.format();
    d_settings.pinned_address = d_leader->first;
    d_receiver = std::make_unique<stream_receiver>(d_settings);
    for (kept& each : d_kept) {
        each.arrived.data = each.bytes.data();
        d_receiver->receive(each.arrived);
    }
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
        status.address = d_leader->first;
        status.last_audio_s = d_probes.at(*d_leader).last_arrival_s();
        status.packets.received = d_kept.size();
    } else {
        status.packets.foreign = d_kept.size();
    }
    status.packets.invalid += d_unkept.invalid;
    status.packets.foreign += d_unkept.foreign;
    status.rate_is_unsure = d_unsure;
    return status;
}

} // namespace gr::cardiosep::net
