#include "switchboard.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::net {

namespace {

constexpr size_t most_bytes = 512 << 20, most_bytes_an_address = 128 << 20, line_bytes = 2048;
constexpr double least_audio_s = 0.5; // a few packets are no patient
constexpr double forgotten_after_s = 3;
constexpr double most_backlog_s = 60;
constexpr double ended_after_s = 1, given_up_after_s = 10; // of silence
constexpr double brief_s = 4;                              // of audio: too little to stand alone
constexpr double jitter_s = 0.2;

bool has_enough(const receiver_status& status)
{
    return status.run_s >= least_audio_s;
}

} // namespace

void switchboard::receive(const datagram& arrived)
{
    if (d_names->read(arrived))
        return;
    const std::optional<packet> audio = read_packet(arrived, d_settings);
    const sender who = sender_at(arrived.address, audio ? audio->source : 0);
    if (!audio || standing_of(who, d_settings, *d_names) == standing::unwanted) {
        if (audio && !d_names->name_of(who).empty())
            d_unwanted_name = d_names->name_of(who);
        ++d_ignored;
        return;
    }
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
        entry.follower = std::make_unique<stream_follower>(d_settings, d_names);
        entry.first_s = arrived.arrival_s;
    }
    entry.follower->receive(arrived);
    d_strays += !entry.has_stream();
    charge(who, entry, line_bytes + entry.follower->kept_bytes());
}

void switchboard::charge(sender who, line& entry, size_t bytes)
{
    const auto held = d_bytes_by_address.try_emplace(address_of(who)).first;
    held->second += bytes - entry.charged;
    d_bytes += bytes - entry.charged;
    entry.charged = bytes;
    if (held->second == 0)
        d_bytes_by_address.erase(held);
}

void switchboard::forget_the_gone(double now_s)
{
    for (auto each = d_lines.begin(); each != d_lines.end();) {
        auto& [who, entry] = *each;
        const bool is_gone =
            !entry.is_admitted() && now_s - entry.last_s > forgotten_after_s &&
            now_s >= entry.ignored_until_s &&
            !(entry.follower && (entry.has_taken_over || has_enough(entry.follower->status())));
        if (is_gone)
            charge(who, entry, 0);
        each = is_gone ? d_lines.erase(each) : std::next(each);
    }
}

//! The streams whose latest run was short, and has fallen silent.
std::vector<sender> switchboard::ended_early(double now_s) const
{
    std::vector<sender> ended;
    for (const auto& [who, entry] : d_lines) {
        if (!entry.has_stream())
            continue;
        const receiver_status status = entry.follower->status();
        if (status.run_s < short_run_s && now_s - status.last_audio_s > jitter_s)
            ended.push_back(who);
    }
    return ended;
}

//! The line of the same stethoscope that fell silent last before this sender began, or null.
switchboard::line* switchboard::run_before(sender who, const std::vector<sender>& ended)
{
    line* latest = nullptr;
    double latest_s = -INFINITY;
    const double first_s = d_lines.at(who).first_s;
    for (const sender other : ended) {
        const auto found = d_lines.find(other);
        if (found == d_lines.end() || found->second.first_s >= first_s ||
            !is_same_stethoscope(who, other, *d_names))
            continue;
        const double last_s = found->second.follower->status().last_audio_s;
        if (last_s <= first_s && last_s > latest_s) {
            latest = &found->second;
            latest_s = last_s;
        }
    }
    return latest;
}

std::vector<sender> switchboard::newcomers(double now_s)
{
    forget_the_gone(now_s);
    std::vector<sender> waiting, ready;
    for (auto& [who, entry] : d_lines)
        if (entry.has_stream() && !entry.is_admitted())
            waiting.push_back(who);
    std::sort(waiting.begin(), waiting.end(), [&](sender one, sender other) {
        return d_lines[one].first_s < d_lines[other].first_s;
    });
    const std::vector<sender> ended = waiting.empty() ? waiting : ended_early(now_s);

    for (const sender who : waiting) {
        line& entry = d_lines.at(who);
        entry.follower->idle_until(now_s);
        const receiver_status own = entry.follower->status();
        const double silent_s = d_waits ? now_s - own.last_audio_s : INFINITY;
        line* const before = run_before(who, ended);
        const receiver_status earlier = before ? before->follower->status() : receiver_status{};
        entry.short_runs_before = before ? earlier.short_runs + 1 : 0;
        if (before && earlier.run_s < brief_s && own.run_s < brief_s && !entry.has_taken_over) {
            if (silent_s > ended_after_s) {
                before->follower->take_over(*entry.follower);
                before->follower->idle_until(now_s);
                before->has_taken_over = true;
                before->last_s = entry.last_s;
                charge(who, entry, 0);
                d_lines.erase(who);
            }
        } else if ((has_enough(own) || entry.has_taken_over) &&
                   (entry.follower->is_ready() || silent_s > given_up_after_s)) {
            ready.push_back(who);
        }
    }
    return ready;
}

void switchboard::admit(sender who)
{
    line& entry = d_lines.at(who);
    entry.follower->start();
    entry.follower->receiver()->count_short_runs(entry.short_runs_before);
    charge(who, entry, 0);
}

receiver_status switchboard::unadmitted() const
{
    receiver_status found;
    for (const auto& [who, entry] : d_lines) {
        if (!entry.follower || entry.is_admitted())
            continue;
        const receiver_status status = entry.follower->status();
        if (status.fault || (status.from && !found.fault)) {
            found.from = who;
            found.fault = status.fault;
        }
    }
    found.unwanted_name = d_unwanted_name;
    found.packets.invalid = d_ignored + d_strays;
    return found;
}

void switchboard::dismiss(sender who, double until_s)
{
    line& entry = d_lines.at(who);
    entry.follower.reset();
    entry.has_taken_over = false;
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
