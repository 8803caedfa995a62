#include "beat_tracker.h"

#include "random.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

// Times are in frames of 16 ms.
constexpr size_t shortest_interval = 13, longest_interval = 160;
constexpr size_t shortest_systole = 6, longest_systole = 32;
constexpr long peak_reach = 4; // half the width of a heart sound
constexpr double guess_spacing = 6;
constexpr float least_evidence = 0.004f;
constexpr float uninformed = 0.2f; // the chance of either sound where nothing is heard
constexpr size_t none = -1;
constexpr int draws = 64;
const double agreeing = 0.04;
const double s1_weight = 1, s2_weight = 0.6;
const double beat_bonus = std::exp(1.0), irregular = 0.05, spread = 0.06, wide = 0.3;
const double top = 0.98;

using rhythm_table = std::array<std::array<float, longest_interval + 1>, longest_interval + 1>;

//! How well an interval follows another: mostly alike, but extra beats and fibrillation happen.
const rhythm_table& rhythm_odds()
{
    static const rhythm_table table = [] {
        rhythm_table odds{};
        for (size_t now = shortest_interval; now <= longest_interval; now++)
            for (size_t before = shortest_interval; before <= longest_interval; before++) {
                const double change = std::abs(std::log(double(now) / before));
                const double usual = spread + 2.0 / (now + before);
                odds[now][before] =
                    beat_bonus * (std::exp(-change / usual) +
                                  irregular * std::exp(-0.5 * std::pow(change / wide, 2)));
            }
        return odds;
    }();
    return table;
}

double odds_of(double probability, double weight)
{
    const double bounded = std::clamp<double>(probability, least_evidence, top);
    return std::pow(bounded / (1 - bounded), weight);
}

//! The cost of the beats that a gap at the edge of the window would have held.
double edge_odds(double gap, size_t interval)
{
    return std::exp(-3 * std::max(gap / interval - 1.1, 0.0));
}

//! The centre of the peak that `frame` lies on.
double centre_of(const std::vector<float>& values, long frame)
{
    const long last = values.size() - 1;
    const float foot = 0.4f * values[frame];
    long from = frame, to = frame;
    while (from > std::max(frame - 2 * peak_reach, 0L) && values[from - 1] > foot &&
           values[from - 1] < 1.05f * values[from])
        from--;
    while (to < std::min(frame + 2 * peak_reach, last) && values[to + 1] > foot &&
           values[to + 1] < 1.05f * values[to])
        to++;
    double moment = 0, mass = 0;
    for (long t = from; t <= to; t++) {
        moment += t * double(values[t] - foot);
        mass += values[t] - foot;
    }
    return mass > 0 ? moment / mass : frame;
}

size_t draw(const std::vector<double>& weights, random_numbers& random)
{
    const auto found =
        std::upper_bound(weights.begin(), weights.end(), weights.back() * random.uniform());
    return std::min<size_t>(found - weights.begin(), weights.size() - 1);
}

} // namespace

void beat_tracker::track(const cardiac_states* states, size_t frames)
{
    d_frames = frames;
    smooth(states);
    estimate_systole();
    find_candidates();
    search();
    draw_trains();
}

void beat_tracker::smooth(const cardiac_states* states)
{
    d_s1.resize(d_frames);
    d_s2.resize(d_frames);
    d_absent.resize(d_frames);
    d_presence_sum.assign(d_frames + 1, 0);
    for (size_t t = 0; t < d_frames; t++) {
        const auto &before = states[t - (t > 0)], &now = states[t];
        const auto& after = states[t + (t + 1 < d_frames)];
        d_s1[t] = (before.s1 + now.s1 + after.s1) / 3;
        d_s2[t] = (before.s2 + now.s2 + after.s2) / 3;
        d_absent[t] = uninformed * now.no_heart;
        d_presence_sum[t + 1] = d_presence_sum[t] + 1 - now.no_heart;
    }
}

double beat_tracker::presence(double from, double to) const
{
    const size_t first = std::clamp<double>(from, 0, d_frames);
    const size_t end = std::clamp<double>(to + 1, 0, d_frames);
    return first < end ? (d_presence_sum[end] - d_presence_sum[first]) / (end - first) : 0;
}

double beat_tracker::recent_presence(size_t frames) const
{
    return presence(double(d_frames) - frames, d_frames);
}

// Systole hardly changes within a window, however irregular the rhythm.
void beat_tracker::estimate_systole()
{
    float best = -1;
    for (size_t lag = shortest_systole; lag <= longest_systole; lag++) {
        float sum = 0;
        const float *s1 = d_s1.data(), *s2 = d_s2.data();
#pragma omp simd reduction(+ : sum)
        for (size_t t = lag; t < d_frames; t++)
            sum += s1[t - lag] * s2[t];
        // In a fast heart the next beat's S2 is in reach too, so the shorter lag is preferred.
        sum *= 1 - 0.01f * lag;
        if (sum > best) {
            best = sum;
            d_systole = lag;
        }
    }
}

void beat_tracker::add_candidate(double frame)
{
    const size_t at = std::lround(frame);
    const double expected = frame + d_systole;
    candidate beat{frame, expected, odds_of(d_s1[at] + d_absent[at], s1_weight), d_s1[at], 0, 0};
    if (expected < d_frames) {
        const long middle = expected, reach = 0.3 * d_systole + 1;
        double best = 0;
        long place = middle;
        for (long t = middle - reach; t <= std::min<long>(middle + reach, d_frames - 1); t++) {
            const double fit = (d_s2[t] + d_absent[t]) / (1 + std::pow((t - expected) / reach, 4));
            if (fit > best)
                best = fit, place = t;
        }
        beat.odds *= odds_of(std::max(best, 0.03), s2_weight);
        beat.s2 = d_s2[place];
        if (beat.s2 > 0.1f)
            beat.s2_frame = std::max(centre_of(d_s2, place), frame + 3);
    }
    d_candidates.push_back(beat);
}

void beat_tracker::find_candidates()
{
    d_candidates.clear();
    const long frames = d_frames;
    double latest = -guess_spacing, guess = 0;
    // Between peaks, guesses let a train cross a beat that noise or a gap has hidden.
    const auto guess_up_to = [&](double end) {
        for (; guess < end; guess += guess_spacing)
            if (d_s1[size_t(guess)] + d_absent[size_t(guess)] > least_evidence)
                add_candidate(size_t(guess));
    };
    for (long t = 0; t < frames; t++) {
        if (d_s1[t] < 5 * least_evidence)
            continue;
        const auto around = d_s1.begin() + std::max(t - peak_reach, 0L);
        const auto end = d_s1.begin() + std::min(t + peak_reach + 1, frames);
        if (std::max_element(around, end) != d_s1.begin() + t)
            continue;
        const double centre = centre_of(d_s1, t);
        if (centre - latest < peak_reach)
            continue;
        guess_up_to(centre - guess_spacing);
        add_candidate(latest = centre);
        guess = centre + guess_spacing + 1;
    }
    guess_up_to(frames);
    d_candidates.push_back({}); // ends the last candidate's links
}

void beat_tracker::search()
{
    const rhythm_table& rhythm = rhythm_odds();
    const size_t count = d_candidates.size() - 1;
    const double shortest = std::max<double>(shortest_interval, d_systole + peak_reach);
    d_links.clear();
    for (size_t to = 0; to < count; to++) {
        candidate& beat = d_candidates[to];
        beat.first_link = d_links.size();
        for (size_t from = to; from-- > 0;) {
            const candidate& previous = d_candidates[from];
            const double interval = beat.frame - previous.frame;
            if (interval > longest_interval)
                break;
            if (interval < shortest)
                continue;
            const size_t length = std::lround(interval);
            const double opening = previous.odds * edge_odds(previous.frame, length);
            link step{from, to, length, none, opening, opening};
            for (size_t i = previous.first_link; i < d_candidates[from + 1].first_link; i++) {
                const link& before = d_links[i];
                const double odds = rhythm[length][before.length];
                step.total += before.total * odds;
                if (before.best * odds > step.best)
                    step.best = before.best * odds, step.best_before = i;
            }
            step.total *= beat.odds;
            step.best *= beat.odds;
            d_links.push_back(step);
        }
    }
    d_candidates.back().first_link = d_links.size();

    size_t last = none;
    double best = 0;
    for (size_t i = 0; i < d_links.size(); i++) {
        const link& step = d_links[i];
        const double score =
            step.best * edge_odds(d_frames - d_candidates[step.to].frame, step.length);
        if (score > best)
            best = score, last = i;
    }
    d_best.clear();
    if (last != none)
        d_best.push_back(d_links[last].to);
    for (size_t i = last; i != none; i = d_links[i].best_before)
        d_best.push_back(d_links[i].from);
    std::reverse(d_best.begin(), d_best.end());
}

void beat_tracker::draw_trains()
{
    d_share.assign(d_candidates.size(), 0);
    d_agreement = 0;
    if (d_best.empty())
        return;
    const rhythm_table& rhythm = rhythm_odds();
    const double answer = heard(d_best).bpm();
    random_numbers random(1);

    std::array<size_t, draws> endings;
    double sum = 0;
    d_weights.clear();
    for (const link& step : d_links)
        d_weights.push_back(sum += step.total *
                                   edge_odds(d_frames - d_candidates[step.to].frame, step.length));
    for (size_t& ending : endings)
        ending = draw(d_weights, random);

    for (size_t at : endings) {
        d_drawn.assign(1, d_links[at].to);
        while (true) {
            const link& step = d_links[at];
            const candidate& previous = d_candidates[step.from];
            d_drawn.push_back(step.from);
            double left = random.uniform() * step.total / d_candidates[step.to].odds;
            const size_t end = d_candidates[step.from + 1].first_link;
            for (at = previous.first_link; at < end; at++)
                if ((left -= d_links[at].total * rhythm[step.length][d_links[at].length]) < 0)
                    break;
            if (at == end) // what is left is the chance that the train opens here
                break;
        }
        std::reverse(d_drawn.begin(), d_drawn.end());
        for (size_t beat : d_drawn)
            d_share[beat] += 1.0f / draws;
        d_agreement +=
            (std::abs(heard(d_drawn).bpm() - answer) <= agreeing * answer) / double(draws);
    }
}

beat_tracker::heard_time beat_tracker::heard(const std::vector<size_t>& train) const
{
    heard_time sum;
    for (size_t i = 1; i < train.size(); i++) {
        const double from = d_candidates[train[i - 1]].frame, to = d_candidates[train[i]].frame;
        if (presence(from, to) < 0.5)
            continue;
        if (sum.beats++ == 0)
            sum.first = from;
        sum.frames += to - from;
    }
    return sum;
}

rate_reading beat_tracker::rate() const
{
    const heard_time time = heard(d_best);
    if (time.frames < 1.2 * guide_frame_rate)
        return {0,
                0,
                recent_presence(d_frames) > 0.5 && d_frames < 4 * guide_frame_rate
                    ? reasons::too_short
                    : reasons::no_heartbeat};
    double support = 0;
    for (size_t beat : d_best)
        support += (d_candidates[beat].s1 + d_candidates[beat].s2) / 2 / d_best.size();
    return {time.bpm(), d_agreement * std::min(1.0, support / 0.6), nullptr};
}

const std::vector<heart_sound>& beat_tracker::sounds()
{
    d_sounds.clear();
    if (d_best.empty())
        return d_sounds;
    // The window may open in systole.
    const long before_first = d_candidates[d_best[0]].frame - peak_reach;
    if (before_first > 0) {
        const auto peak = std::max_element(d_s2.begin(), d_s2.begin() + before_first);
        if (*peak > 0.4f)
            d_sounds.push_back({centre_of(d_s2, peak - d_s2.begin()), true, *peak});
    }
    for (size_t index : d_best) {
        const candidate& beat = d_candidates[index];
        float share = d_share[index];
        for (size_t near : {index - 1, index + 1})
            if (near < d_candidates.size() - 1 &&
                std::abs(d_candidates[near].frame - beat.frame) <= peak_reach + 1)
                share += d_share[near];
        const float confidence = std::min(share, 1.0f) * presence(beat.frame - 30, beat.frame + 30);
        d_sounds.push_back({beat.frame, false, confidence});
        if (beat.s2_frame < d_frames - 1)
            d_sounds.push_back({beat.s2_frame, true, confidence});
    }
    return d_sounds;
}

} // namespace gr::cardiosep::kernels
