#include "listener.h"

#include "net/parsed_options.h"
#include "net/status_entries.h"
#include "results/csv_files.h"

#include <utility>

namespace gr::cardiosep::node {

namespace {

// Waking for each packet costs more than the analysis.
constexpr std::chrono::milliseconds batch{100};
// With more, a status could carry the readings of the next second.
constexpr double most_at_once_s = 0.25;
constexpr double given_up_after_s = 3;

net::receiver_settings settings_of(const flags& given)
{
    net::receiver_settings settings = net::parsed(given.receiver);
    settings.duration_s = given.duration_s;
    return settings;
}

} // namespace

listener::listener(const flags& given, std::function<void(const results::record&)> show)
    : d_flags(given), d_show(std::move(show)),
      d_reception(given.group, given.port, given.interface, settings_of(given), false),
      d_monitor(net::monotonic_s(), settings_of(given).is_rtp())
{
    engine::make(shared_parameters::sample_rate, given.engine); // wrong limits are refused at once
    d_monitor.describes = given.engine.describe;
    // A second stream at the chosen address is still worth a word.
    d_monitor.sender_was_chosen = !settings_of(given).pinned_name.empty();
}

results::record listener::run(const std::function<bool()>& should_stop)
{
    while (!should_stop() && !is_complete())
        if (!step(room()))
            std::this_thread::sleep_for(batch);
    d_reception.finish();
    while (step(room()) && room() > 0) {
    }
    step(0, true);
    return std::get<results::record>(d_monitor.summary(d_stats)["packets"].held);
}

size_t listener::room() const
{
    const size_t most_at_once = most_at_once_s * d_monitor.sample_rate;
    if (d_flags.duration_s == 0)
        return most_at_once;
    const uint64_t wanted = std::llrint(d_flags.duration_s * d_monitor.sample_rate);
    return std::min<uint64_t>(wanted - d_length, most_at_once);
}

bool listener::is_complete() const
{
    // A stream that ended before its rate was found will never be known to be long enough.
    return d_engine ? room() == 0
                    : d_flags.duration_s > 0 && d_stats["silent_s"].number() > given_up_after_s;
}

bool listener::step(size_t most, bool last)
{
    const auto piece = d_reception.with_stream(
        0, [=](net::stream_follower& stream) { return net::stream_piece(stream, most); });
    const double now_s = d_reception.now_s();
    d_stats = {};
    net::each_entry(piece.status, now_s, results::gathering{d_stats});
    if (!d_engine && piece.status.sample_rate > 0)
        d_engine = engine::make(d_monitor.sample_rate = std::nearbyint(piece.status.sample_rate),
                                d_flags.engine);
    if (d_engine)
        analyse(piece, last);
    const bool has_told = (last || !d_monitor.must_hold(d_held.size(), d_stats)) && tell_findings();
    if (!has_told && !last && d_monitor.is_status_due(now_s))
        tell_status();
    return piece.waiting > 0;
}

void listener::analyse(const net::stream_piece& piece, bool last)
{
    const double rate = d_monitor.sample_rate;
    for (const auto& [start, length, cause] : piece.breaks) {
        d_monitor.note_break(start / rate, (start + length) / rate, cause);
        d_engine->note_break(start, length);
        d_lung_sounds.clear();
    }
    for (const auto& [start, length] : piece.gaps)
        d_engine->note_lost(start, length);
    const auto& findings =
        d_engine->process(piece.samples.data(), piece.samples.size(), last).findings;
    d_held.insert(d_held.end(), findings.begin(), findings.end());
    d_length += piece.samples.size();
}

//! Returns whether they brought a status.
bool listener::tell_findings()
{
    bool has_told = false;
    const char* const doubt = d_monitor.doubt(d_stats);
    for (const finding& found : std::exchange(d_held, {})) {
        // The last of an earlier stretch comes late, and may be another patient's.
        if (!doubt && found.kind() == "lung_sound" &&
            found.number("end_s") > d_monitor.stretch_start_s())
            d_lung_sounds.push_back(results::rounded_cells(found, "lung_sounds.csv"));
        if (!found.row().comes_each_second() || found.is_final)
            continue;
        finding withheld(found.kind(), found.time_s, 0);
        withheld.reason = doubt;
        if (d_monitor.add(doubt ? withheld : found, {d_stats, d_reception.now_s()}) &&
            &found.row() == &readings()[0]) {
            tell_status();
            has_told = true;
        }
    }
    return has_told;
}

void listener::tell_status()
{
    results::record status = d_monitor.status({d_stats, d_reception.now_s()});
    if (d_flags.engine.describe)
        status.set("lung_sounds", std::exchange(d_lung_sounds, {}));
    d_monitor.note_shown(status["state"].text() == "live", d_reception.now_s());
    d_show(status);
}

} // namespace gr::cardiosep::node
