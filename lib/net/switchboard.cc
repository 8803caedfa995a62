#include "switchboard.h"

#include <algorithm>

namespace gr::cardiosep::net {

namespace {

constexpr size_t most_bytes = 512 << 20, most_bytes_an_address = 128 << 20, line_bytes = 2048;
constexpr double least_audio_s = 0.5; // a few packets are no patient
constexpr double forgotten_after_s = 3;
constexpr double most_backlog_s = 60;

} // namespace

void switchboard::receive(const datagram& arrived)
{
    const std::optional<packet> audio = read_packet(arrived, d_settings);
    if (!audio || arrived.address != d_settings.pinned_address.value_or(arrived.address)) {
        ++d_ignored;
        return;
    }
    const sender who = sender{arrived.address} << 32 | audio->source;
    if (stream_follower* const known = admitted(who)) {
        // Past this a flood's packets go unheard, and count as its own loss.
        if (known->receiver()->audio().waiting() <
            most_backlog_s * known->receiver()->sample_rate())
            known->receive(arrived);
        return;
    }
    const auto held = d_bytes_by_address.find(arrived.address);
    if (d_bytes > most_bytes ||
        (held != d_bytes_by_address.end() && held->second > most_bytes_an_address)) {
        ++d_ignored;
        return;
    }
    line& entry = d_lines[who];
    entry.last_s = arrived.arrival_s;
    if (arrived.arrival_s < entry.ignored_until_s) {
        ++d_ignored;
        return;
    }
    if (!entry.follower) {
        entry.follower = std::make_unique<stream_follower>(d_settings);
        entry.first_s = arrived.arrival_s;
    }
    entry.follower->receive(arrived);
    charge(who, entry, line_bytes + entry.follower->kept_bytes());
}

void switchboard::charge(sender who, line& entry, size_t bytes)
{
    const auto held = d_bytes_by_address.try_emplace(who >> 32).first;
    held->second += bytes - entry.charged;
    d_bytes += bytes - entry.charged;
    entry.charged = bytes;
    if (held->second == 0)
        d_bytes_by_address.erase(held);
}

std::vector<switchboard::sender> switchboard::newcomers(double now_s)
{
    std::vector<sender> ready;
    for (auto each = d_lines.begin(); each != d_lines.end();) {
        auto& [who, entry] = *each;
        const bool is_admitted = entry.follower && entry.follower->receiver();
        if (!is_admitted && now_s - entry.last_s > forgotten_after_s) {
            charge(who, entry, 0);
            each = d_lines.erase(each);
            continue;
        }
        if (entry.follower && entry.follower->is_ready() &&
            entry.follower->kept_seconds() >= least_audio_s)
            ready.push_back(who);
        ++each;
    }
    std::sort(ready.begin(), ready.end(), [&](sender one, sender other) {
        return d_lines[one].first_s < d_lines[other].first_s;
    });
    return ready;
}

void switchboard::admit(sender who)
{
    line& entry = d_lines.at(who);
    entry.follower->start();
    charge(who, entry, 0);
}

void switchboard::dismiss(sender who, double until_s)
{
    line& entry = d_lines.at(who);
    entry.follower.reset();
    entry.ignored_until_s = until_s;
    charge(who, entry, 0);
}

stream_follower* switchboard::admitted(sender who)
{
    const auto found = d_lines.find(who);
    stream_follower* const follower =
        found == d_lines.end() ? nullptr : found->second.follower.get();
    return follower && follower->receiver() ? follower : nullptr;
}

} // namespace gr::cardiosep::net
