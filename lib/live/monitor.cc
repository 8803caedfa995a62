#include "monitor.h"

#include <algorithm>

namespace gr::cardiosep::live_stream {

using namespace results;

namespace {

constexpr double lost_after_s = 2, stale_after_s = 3, lagging_after_s = 5;
constexpr double loss_window_s = 10, break_shown_s = 30;
constexpr double sample_rate_tolerance = 0.05;
constexpr int several_packets = 60; // fewer are strays, or a restart that is not yet believed
constexpr size_t most_held = 800;   // about two minutes' worth; then the given rate is believed

value rounded_entry(const record* message, const std::string& key, int digits)
{
    const value found = message ? (*message)[key] : value();
    return std::holds_alternative<double>(found.held) ? rounded(found.number(), digits) : found;
}

value figure_of(const reading& row, const record* message)
{
    return rounded_entry(message, row.keys[0], std::max(row.digits, 1));
}

void add_entries(const reading& row, const record* message, const char* excuse, record& status)
{
    status.set(row.figure, figure_of(row, message));
    if (row.unit.empty())
        status.set(row.kind + "_reason", message ? (*message)["reason"] : excuse);
    for (const column& detail : row.details)
        status.set(detail.heading, rounded_entry(message, detail.key, detail.digits));
}

} // namespace

void monitor::note_break(double start_s, double end_s, const std::string& cause)
{
    // After a comeback, what seemed a restart was none.
    const auto is_outdated = [&](const gap& each) {
        return cause == "comeback" || each.cause == cause;
    };
    d_breaks.erase(std::remove_if(d_breaks.begin(), d_breaks.end(), is_outdated), d_breaks.end());
    d_breaks.push_back({cause, of_break(cause, start_s, d_stretch_start_s), end_s});
    d_stretch_start_s = end_s;
}

bool monitor::add(const finding& found, const moment& now)
{
    taken& latest = d_latest[&found.row()] = {{}, now.now_s};
    found.each_entry(gathering{latest.message});
    const double time_s = now.stats["time_s"].number();
    d_losses.emplace_back(time_s, now.stats["lost_s"].number());
    while (d_losses.size() > 1 && d_losses[1].first <= time_s - loss_window_s)
        d_losses.pop_front();
    return found.time_s > now.stats["resumed_s"].number();
}

const record* monitor::current(const reading& row, const moment& now) const
{
    const auto found = d_latest.find(&row);
    if (found == d_latest.end())
        return nullptr;
    const auto& [message, at_s] = found->second;
    const bool is_current = message["time_s"].number() > now.stats["resumed_s"].number() &&
                            now.now_s - at_s < stale_after_s + latency_s;
    return is_current ? &message : nullptr;
}

record monitor::status(const moment& now) const
{
    const record& stats = now.stats;
    const bool is_waiting = !stats.has("sender"),
               is_live = !is_waiting && stats["silent_s"].number() <= lost_after_s;
    const char* const excuse = is_waiting        ? "no audio has arrived"
                               : !is_live        ? reasons::signal_lost
                               : sample_rate > 0 ? "measuring"
                                                 : "finding the sample rate";
    const reading& lead = readings()[0];
    const record* const heart = is_live ? current(lead, now) : nullptr;

    record status;
    status.set("state", is_waiting ? "waiting" : is_live ? "live" : "lost");
    status.set("time_s", rounded((heart ? *heart : stats)["time_s"].number(), 2));
    status.set(lead.figure, figure_of(lead, heart));
    status.set("confidence", heart ? rounded_entry(heart, "confidence", 2) : 0.0);
    status.set("reason", heart ? (*heart)["reason"] : excuse);
    for (const reading& row : readings())
        if (&row != &lead && row.comes_each_second() && (describes || !row.is_on_request))
            add_entries(row, is_live ? current(row, now) : nullptr, excuse, status);

    const auto [since_s, lost_before_s] = d_losses.front();
    const double time_s = stats["time_s"].number();
    const double loss =
        (stats["lost_s"].number() - lost_before_s) / std::max(time_s - since_s, 1e-9);
    status.set("loss_percent", d_counts_loss ? rounded(100 * std::max(loss, 0.0), 1) : value());
    status.set("packets", counters(stats));
    status.set("sender", stats["sender"]);
    status.set("name", stats["name"]);
    const int measured = wrong_sample_rate(stats);
    status.set("wrong_sample_rate_hz", measured ? measured : value());

    std::vector<std::string> all = warnings(stats, heart);
    if (is_waiting && now.now_s - d_started_s >= patience_s)
        all.insert(all.begin(), while_waiting(stats, advice));
    if (stats.has("keeps_restarting"))
        all.push_back(keeps_restarting);
    else
        for (const gap& each : d_breaks)
            if (each.end_s > time_s - break_shown_s)
                all.push_back(each.warning);
    status.set("warnings", all);
    return status;
}

record monitor::summary(const record& stats)
{
    auto all = stats.has("sender") ? warnings(stats, nullptr) : std::vector<std::string>{no_audio};
    if ((d_kept_restarting |= stats.has("keeps_restarting")))
        all.push_back(keeps_restarting);
    for (const gap& each : d_breaks)
        if (each.cause == "comeback")
            all.push_back(each.warning);
    if (const double lost_s = stats["lost_s"].number(); lost_s > 0.01 * stats["time_s"].number())
        all.push_back(formatted(lost_s, 1) + " s of audio were lost, and are silent.");
    record added;
    added.set("warnings", all);
    added.set("packets", counters(stats));
    return added;
}

const char* monitor::doubt(const record& stats) const
{
    if (stats.has("sample_rate_is_unsure"))
        return reasons::unknown_sample_rate;
    return wrong_sample_rate(stats) ? reasons::wrong_sample_rate : nullptr;
}

bool monitor::must_hold(size_t held, const record& stats)
{
    d_is_believed |= held > most_held;
    return !(d_is_believed || stats.has("measured_sample_rate") || doubt(stats));
}

record monitor::counters(const record& stats) const
{
    record counts;
    for (const char* name :
         {"received", "lost", "late", "duplicate", "invalid", "foreign", "restarts"})
        counts.set(name, stats[name]);
    if (!d_counts_loss)
        counts.set("lost", {});
    return counts;
}

//! The real one, or 0 if it is right.
int monitor::wrong_sample_rate(const record& stats) const
{
    const double measured = stats["measured_sample_rate"].number();
    if (measured == 0 || sample_rate == 0 ||
        std::abs(measured / sample_rate - 1) <= sample_rate_tolerance)
        return 0;
    return std::clamp(100 * std::nearbyint(measured / 100), 100.0, 1e9);
}

std::vector<std::string> monitor::warnings(const record& stats, const record* heart) const
{
    std::vector<std::string> found = troubles;
    const bool has_sender = stats.has("sender");
    const std::string taken_for = formatted(sample_rate, 0);
    if (has_sender && stats.has("fault"))
        found.push_back(stats["fault"].text());
    if (stats.has("sample_rate_is_unsure"))
        found.push_back("The stream's sample rate cannot be told from its packets: it was too "
                        "short or too uneven, is played at another speed, or is not a usual one. "
                        "So there are no rates, and the " +
                        taken_for + " Hz in any sound file is a guess: set --rate.");
    else if (const int measured = wrong_sample_rate(stats))
        found.push_back(
            "The stream's real sample rate is about " + std::to_string(measured) + " Hz, not " +
            taken_for +
            ", so there are no rates. Start again with the right --rate, or with none.");
    else if (heart &&
             stats["time_s"].number() - (*heart)["time_s"].number() > lagging_after_s + latency_s)
        found.push_back("The analysis has fallen behind the stream: the rates are old.");
    if (has_sender && stats["foreign"].number() > several_packets && !sender_was_chosen)
        found.push_back("Another sender is ignored; this is " +
                        stats[stats.has("name") ? "name" : "sender"].text() +
                        ". Choose one with --sender.");
    return found;
}

} // namespace gr::cardiosep::live_stream
