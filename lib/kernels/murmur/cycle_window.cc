#include "cycle_window.h"

#include "stretched_cycle.h"

namespace gr::cardiosep::kernels {

namespace {

// In the guide's frames.
constexpr size_t window = cycle_window::length_s * guide_frame_rate;
constexpr size_t shortest = 2.5 * guide_frame_rate, shortest_live = 4 * guide_frame_rate;
constexpr size_t recent = 3 * guide_frame_rate;

constexpr double surely_present = 0.9, mostly_present = 0.7;
constexpr float least_confidence = 0.15f;
constexpr double longest_over_usual = 1.6; // past this, a beat may have been missed
constexpr double evenly = 1.2;             // the upper quartile of the lengths, over the lower
constexpr double plain_alternation = 1.3;
constexpr double longest_half = 0.48 * band_powers::frame_rate;

} // namespace

void cycle_window::push(const cardiac_states& states, const band_values* powers, bool is_lost)
{
    d_states.keep_last(window - 1);
    d_states.push(states);
    d_frames.keep_last(2 * (window - 1));
    d_frames.push({powers[0], is_lost});
    d_frames.push({powers[1], is_lost});
}

void cycle_window::clear()
{
    d_states.clear();
    d_frames.clear();
}

const char* cycle_window::read(bool live, typical_cycle& typical)
{
    if (d_states.size() < (live ? shortest_live : shortest))
        return reasons::too_short;
    if (lost_share(live ? recent : window) > 0.6)
        return reasons::signal_lost;
    if (const char* const reason = find_cycles(live))
        return lost_share(window) > 0.3 ? reasons::signal_lost : reason;
    const double longest = d_cycles.back().length();
    return fold(d_frames.data(), d_in_order, longest, typical) ? nullptr : reasons::signal_lost;
}

double cycle_window::lost_share(size_t frames) const
{
    const size_t count = std::min(2 * frames, d_frames.size());
    const band_frame* const end = d_frames.data() + d_frames.size();
    return std::count_if(end - count, end, [](const auto& each) { return each.is_lost; }) /
           double(count);
}

const char* cycle_window::find_cycles(bool live)
{
    beat_tracker& tracker = beat_tracker::of_this_thread();
    tracker.track(d_states.data(), d_states.size());
    if (const char* const reason = tracker.rate().reason)
        return reason;
    if (live && !tracker.has_heard_a_heart(recent))
        return reasons::no_heartbeat;
    // A loud murmur makes the sounds doubtful, and leaves no doubt that there is a heart.
    const double presence = tracker.recent_presence(window);
    if (!tracker.has_sounds() && presence < surely_present)
        return presence < mostly_present ? reasons::no_heartbeat : reasons::too_noisy;

    take_cycles(tracker.likeliest_sounds());
    join_halves();
    d_in_order.reserve(d_cycles.capacity());
    d_in_order = d_cycles;
    std::sort(d_cycles.begin(), d_cycles.end(), [](const auto& one, const auto& other) {
        return std::pair(one.length(), one.s1) < std::pair(other.length(), other.s1);
    });
    if (!d_cycles.empty()) {
        const double longest = longest_over_usual * d_cycles[(d_cycles.size() - 1) / 2].length();
        while (d_cycles.back().length() > longest)
            d_cycles.pop_back();
    }
    if (d_cycles.size() >= fewest_cycles)
        return nullptr;
    return d_states.size() < 2 * shortest ? reasons::too_short : reasons::too_few_beats;
}

bool cycle_window::beats_take_turns(const typical_cycle& typical) const
{
    const size_t quarter = d_cycles.size() / 4;
    const double spread =
        d_cycles[d_cycles.size() - 1 - quarter].length() / d_cycles[quarter].length();
    return d_in_order.size() >= 2 * fewest_cycles && spread < evenly &&
           typical.alternation > plain_alternation;
}

void cycle_window::take_cycles(const std::vector<heart_sound>& sounds)
{
    d_cycles.clear();
    d_cycles.reserve(window / shortest_interval + 1);
    for (size_t i = 2; i < sounds.size(); i++) {
        const heart_sound &s1 = sounds[i - 2], &s2 = sounds[i - 1], &next = sounds[i];
        if (!s1.is_s2 && s2.is_s2 && !next.is_s2 && s1.frame >= 0 && s1.frame < s2.frame &&
            s2.frame < next.frame && next.frame < d_states.size() - 1 &&
            std::min(s1.confidence, next.confidence) >= least_confidence)
            d_cycles.push_back({2 * s1.frame, 2 * s2.frame, 2 * next.frame});
    }
    if (d_cycles.size() > most_cycles)
        d_cycles.erase(d_cycles.begin(), d_cycles.end() - most_cycles);
}

// Where a murmur fills diastole, the tracker can take each S2 for an S1. Its cycles are then the
// halves of the true ones, and the shorter half is systole.
void cycle_window::join_halves()
{
    const auto is_short = [](const cycle_marks& marks) { return marks.length() < longest_half; };
    const size_t count = d_cycles.size();
    if (count < 2 * fewest_cycles ||
        2 * size_t(std::count_if(d_cycles.begin(), d_cycles.end(), is_short)) < count ||
        alternation_of(stretched(d_frames.data(), d_cycles), d_cycles) <= plain_alternation)
        return;
    size_t joined = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const cycle_marks first = d_cycles[i], second = d_cycles[i + 1];
        if (first.next_s1 == second.s1 && first.length() < second.length()) {
            d_cycles[joined++] = {first.s1, second.s1, second.next_s1};
            i++;
        }
    }
    d_cycles.resize(joined);
}

} // namespace gr::cardiosep::kernels
