#include "beat_tracker.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t shortest_interval = 13, longest_interval = 160; // frames of 16 ms
constexpr size_t none = -1;
constexpr double not_weighed = -1;
constexpr int draws = 64;
constexpr double agreeing = 0.04;    // a drawn train agrees if its rate is this close
constexpr double full_support = 0.8; // sounds less probable than this lower the confidence
constexpr double least_heard_s = 1.2;
// A rhythm is steady if this share of its intervals is alike, within that much of their median.
constexpr double steady_share = 0.8, alike = 0.1, unlike = 0.22, unlike_weight = 0.2;
constexpr double least_support_for_sounds = 0.5;
constexpr double least_agreement_for_sounds = 0.4, least_heard_for_sounds_s = 2.5;
constexpr double beyond_doubt = 0.8, sure_from = 0.7, least_weight = 0.05;
constexpr double fast_bpm = 100, lone_s1_share = 0.8;

// The odds of an interval given the one before, against a beat at a random time.
constexpr double steady_odds = 20, steady_spread = 0.03;
constexpr double irregular_odds = 0.6, irregular_spread = 0.6;

using rhythm_table = std::array<std::array<float, longest_interval + 1>, longest_interval + 1>;

const rhythm_table& rhythm_odds()
{
    static const rhythm_table table = [] {
        rhythm_table odds{};
        for (size_t now = shortest_interval; now <= longest_interval; now++)
            for (size_t before = shortest_interval; before <= longest_interval; before++) {
                const double change = std::abs(std::log(double(now) / before));
                const double rounding = 2.0 / (now + before);
                odds[now][before] =
                    steady_odds * std::exp(-change / (steady_spread + rounding)) +
                    irregular_odds * std::exp(-0.5 * std::pow(change / irregular_spread, 2));
            }
        return odds;
    }();
    return table;
}

//! The cost of the beats that a gap at the edge of the window would have held.
double edge_odds(double gap, size_t interval)
{
    const double missing = gap / interval - 1.3;
    return missing > 0 ? std::exp(float(-3 * std::min(missing, 25.0))) : 1;
}

} // namespace

beat_tracker& beat_tracker::of_this_thread()
{
    thread_local beat_tracker tracker;
    return tracker;
}

void beat_tracker::track(const cardiac_states* states, size_t frames)
{
    d_evidence.read(states, frames);
    search();
    trace_best();
    draw_trains();
}

double beat_tracker::recent_presence(size_t frames) const
{
    return d_evidence.presence(double(d_evidence.frames()) - frames, d_evidence.frames());
}

void beat_tracker::search()
{
    const rhythm_table& rhythm = rhythm_odds();
    const auto& candidates = d_evidence.candidates();
    const double shortest =
        std::max<double>(shortest_interval, d_evidence.systole() + beat_evidence::peak_reach);
    // Room for the most that a window can hold, so that a later one allocates nothing.
    const size_t most = candidates.capacity() + 1;
    d_first_link.reserve(most);
    d_best.reserve(most);
    d_share.reserve(most);
    d_links.reserve(most * longest_interval / beat_evidence::peak_reach);
    d_cumulative.reserve(d_links.capacity());

    d_links.clear();
    d_first_link.clear();
    for (size_t to = 0; to < candidates.size(); to++) {
        d_first_link.push_back(d_links.size());
        for (size_t from = to; from-- > 0;) {
            const double interval = candidates[to].frame - candidates[from].frame;
            if (interval > longest_interval)
                break;
            if (interval < shortest)
                continue;
            const size_t length = interval + 0.5;
            const double opening =
                candidates[from].odds * edge_odds(candidates[from].frame, length);
            link step{from, to, length, none, opening, opening, not_weighed};
            for (size_t i = d_first_link[from]; i < d_first_link[from + 1]; i++) {
                const link& before = d_links[i];
                const double odds = rhythm[length][before.length];
                step.total += before.total * odds;
                if (before.best * odds > step.best) {
                    step.best = before.best * odds;
                    step.best_before = i;
                }
            }
            step.total *= candidates[to].odds;
            step.best *= candidates[to].odds;
            d_links.push_back(step);
        }
    }
}

double beat_tracker::closing_odds(const link& step) const
{
    return edge_odds(d_evidence.frames() - d_evidence.candidates()[step.to].frame, step.length);
}

void beat_tracker::trace_best()
{
    size_t last = none;
    double best = 0, sum = 0;
    d_cumulative.clear();
    for (size_t i = 0; i < d_links.size(); i++) {
        const double closing = closing_odds(d_links[i]);
        d_cumulative.push_back(sum += d_links[i].total * closing);
        if (d_links[i].best * closing > best) {
            best = d_links[i].best * closing;
            last = i;
        }
    }
    d_best.clear();
    if (last != none)
        d_best.push_back(d_links[last].to);
    for (size_t i = last; i != none; i = d_links[i].best_before)
        d_best.push_back(d_links[i].from);
    std::reverse(d_best.begin(), d_best.end());
    find_steady_interval();
    d_best_sums = {};
    for (size_t i = last; i != none; i = d_links[i].best_before)
        add_interval(i, d_best_sums);
}

void beat_tracker::find_steady_interval()
{
    const auto& candidates = d_evidence.candidates();
    d_intervals.clear();
    d_intervals.reserve(d_best.capacity());
    for (size_t i = 1; i < d_best.size(); i++)
        d_intervals.push_back(candidates[d_best[i]].frame - candidates[d_best[i - 1]].frame);
    d_steady_interval = 0;
    if (d_intervals.size() < 4)
        return;
    std::sort(d_intervals.begin(), d_intervals.end());
    const double median = d_intervals[d_intervals.size() / 2];
    const auto is_alike = [&](double each) { return std::abs(each / median - 1) < alike; };
    if (std::count_if(d_intervals.begin(), d_intervals.end(), is_alike) >=
        steady_share * d_intervals.size())
        d_steady_interval = median;
}

// One beat too many or too few is a tenth of a slow rate, so an interval counts less where its ends
// are doubtful or another S1 may lie inside it, and less again if it also breaks a steady rhythm.
// A pause that is beyond doubt counts in full.
void beat_tracker::add_interval(size_t link_index, interval_sums& sums)
{
    link& step = d_links[link_index];
    const auto &from = d_evidence.candidates()[step.from], &to = d_evidence.candidates()[step.to];
    if (step.weight == not_weighed) {
        const float stray = d_evidence.stray_s1(from.frame, to.frame);
        const double sureness = std::min(std::min({from.s1, to.s1, 1 - stray}) / sure_from, 1.0);
        const auto is_in_a_gap = [&](double frame) {
            return d_evidence.presence(frame, frame) == 0;
        };
        const bool heard = d_evidence.presence(from.frame, to.frame) >= 0.5 &&
                           !is_in_a_gap(from.frame) && !is_in_a_gap(to.frame);
        step.weight = heard ? least_weight + sureness * sureness : 0;
        if (d_steady_interval > 0 && std::min({from.s1, to.s1, 1 - 4 * stray}) < beyond_doubt &&
            std::abs((to.frame - from.frame) / d_steady_interval - 1) > unlike)
            step.weight *= unlike_weight;
    }
    sums.beats += step.weight;
    sums.frames += step.weight * (to.frame - from.frame);
    sums.heard_frames += step.weight > 0 ? to.frame - from.frame : 0;
}

size_t beat_tracker::draw_link_before(const link& step, random_numbers& random) const
{
    const auto& odds = rhythm_odds()[step.length];
    double left = random.uniform() * step.total / d_evidence.candidates()[step.to].odds;
    for (size_t i = d_first_link[step.from]; i < d_first_link[step.from + 1]; i++)
        if ((left -= d_links[i].total * odds[d_links[i].length]) < 0)
            return i;
    return none; // what is left is the chance that the train opens here
}

void beat_tracker::draw_trains()
{
    d_share.assign(d_evidence.candidates().size(), 0);
    d_agreement = 0;
    random_numbers random(1);
    const double answer = d_best_sums.bpm();
    for (int draw = 0; draw < draws && !d_best.empty(); draw++) {
        const double chosen = random.uniform() * d_cumulative.back();
        size_t at = std::lower_bound(d_cumulative.begin(), d_cumulative.end(), chosen) -
                    d_cumulative.begin();
        interval_sums sums;
        d_share[d_links[at].to] += 1.0f / draws;
        for (; at != none; at = draw_link_before(d_links[at], random)) {
            d_share[d_links[at].from] += 1.0f / draws;
            add_interval(at, sums);
        }
        if (std::abs(sums.bpm() - answer) <= agreeing * answer)
            d_agreement += 1.0 / draws;
    }
}

rate_reading beat_tracker::rate() const
{
    const size_t frames = d_evidence.frames();
    if (d_best_sums.heard_frames < least_heard_s * guide_frame_rate) {
        const bool just_begun = frames < 5 * guide_frame_rate && recent_presence(frames) > 0.5;
        return {0, 0, just_begun ? reasons::too_short : reasons::no_heartbeat};
    }
    return {d_best_sums.bpm(), d_agreement * std::min(support() / full_support, 1.0), nullptr};
}

//! How probable the best train's sounds are.
double beat_tracker::support() const
{
    // After exercise S2 all but vanishes, so a fast heart is judged by S1 if that says more.
    const bool is_fast = d_best_sums.bpm() > fast_bpm;
    double sum = 0, weight = 1e-9;
    for (const size_t index : d_best) {
        const beat_candidate& beat = d_evidence.candidates()[index];
        // Beats that were only guessed, before the stethoscope was in place, count for little.
        const double heard = 0.15 + d_evidence.presence(beat.frame - 30, beat.frame + 30);
        const double both = beat.s2_frame < d_evidence.frames() ? (beat.s1 + beat.s2) / 2 : beat.s1;
        sum += heard * (is_fast ? std::max<double>(both, lone_s1_share * beat.s1) : both);
        weight += heard;
    }
    return sum / weight;
}

bool beat_tracker::has_sounds() const
{
    const double least_heard =
        std::min(least_heard_for_sounds_s * guide_frame_rate, 0.55 * d_evidence.frames());
    return !rate().reason && support() >= least_support_for_sounds &&
           d_agreement >= least_agreement_for_sounds && d_best_sums.heard_frames >= least_heard;
}

void beat_tracker::find_edges()
{
    for (size_t i = 0; i < d_sounds.size(); i++) {
        heart_sound& sound = d_sounds[i];
        std::tie(sound.start, sound.end) = d_evidence.edges(sound.frame, sound.is_s2);
        if (i > 0 && d_sounds[i - 1].end > sound.start)
            d_sounds[i - 1].end = sound.start = (d_sounds[i - 1].frame + sound.frame) / 2;
    }
}

const std::vector<heart_sound>& beat_tracker::sounds()
{
    const auto& candidates = d_evidence.candidates();
    d_sounds.clear();
    d_sounds.reserve(2 * d_best.capacity());
    if (!has_sounds())
        return d_sounds;
    if (const auto opening = d_evidence.s2_before(candidates[d_best[0]].frame))
        d_sounds.push_back({opening->s2_frame, true, opening->s2});
    for (const size_t index : d_best) {
        const beat_candidate& beat = candidates[index];
        float share = d_share[index];
        for (const size_t near : {index - 1, index + 1})
            if (near < candidates.size() &&
                std::abs(candidates[near].frame - beat.frame) <= beat_evidence::peak_reach + 1)
                share += d_share[near];
        const float confidence =
            std::min(share, 1.0f) * d_evidence.presence(beat.frame - 30, beat.frame + 30);
        d_sounds.push_back({beat.frame, false, confidence});
        if (beat.s2_frame < d_evidence.frames() - 1)
            d_sounds.push_back({beat.s2_frame, true, confidence});
    }
    find_edges();
    return d_sounds;
}

} // namespace gr::cardiosep::kernels
