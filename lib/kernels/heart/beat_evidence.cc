#include "beat_evidence.h"

#include "correlation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t shortest_systole = 6, longest_systole = 32;
constexpr double longest_systole_share = 0.64; // of a beat
constexpr float plain_repeat = 0.62f;
constexpr float least_edge_height = 0.08f;
constexpr double usual_half_width = 3;
constexpr long widest_half = 7;
constexpr double guess_spacing = 6;
constexpr float least_peak = 0.02f;
constexpr float least_evidence = 0.01f, most_evidence = 0.99f;
constexpr float uninformed = 0.2f; // the chance of either sound where nothing is heard
// The powers to which the odds of each kind of evidence are raised, since they overlap.
constexpr double s1_weight = 0.9, s2_weight = 1, systole_weight = 0.17, least_systole = 0.1;
constexpr double faint_s1 = 0.1; // a rhythm may vouch for a faint beat, but hardly for silence
// The chance that an S2 is not heard: as a rule, of an early beat, and just before an early beat.
constexpr double inaudible_s2 = 0.07, inaudible_early_s2 = 0.3, cut_short_s2 = 0.06;
// An early beat's interval and systole, as shares of the usual ones, and its odds.
constexpr double early_share = 0.73, early_systole_share = 0.8, early_odds = 0.38;
constexpr double certain_s1 = 0.93;
constexpr double s2_reach_share = 0.3, least_diastole = 3;

double odds_of(double probability, double weight)
{
    const double bounded = std::clamp<double>(probability, least_evidence, most_evidence);
    return weight == 1 ? bounded / (1 - bounded) : std::pow(bounded / (1 - bounded), weight);
}

//! Over three frames. `raw` has room for one more at each end.
void smooth(std::vector<float>& raw, std::vector<float>& means)
{
    means.resize(raw.size() - 2);
    raw.front() = raw[1];
    raw.back() = raw[means.size()];
    vectorised([&] {
        for (size_t t = 0; t < means.size(); t++)
            means[t] = (raw[t] + raw[t + 1] + raw[t + 2]) / 3;
    });
}

//! The centre of the peak that `frame` lies on.
double centre_of(const std::vector<float>& values, long frame)
{
    const float foot = 0.4f * values[frame];
    const auto edge = [&](long step) {
        long at = frame;
        for (long next = at + step; next >= 0 && next < long(values.size());
             at = next, next += step)
            if (std::abs(next - frame) > 2 * beat_evidence::peak_reach || values[next] <= foot ||
                values[next] >= 1.05f * values[at])
                break;
        return at;
    };
    double moment = 0, mass = 0;
    for (long t = edge(-1), last = edge(1); t <= last; t++) {
        moment += t * double(values[t] - foot);
        mass += values[t] - foot;
    }
    return mass > 0 ? moment / mass : frame;
}

} // namespace

void beat_evidence::read(const cardiac_states* states, size_t frames)
{
    for (std::vector<float>& raw : d_raw)
        raw.resize(frames + 2);
    d_in_systole.resize(frames);
    d_unheard.resize(frames);
    d_presence_sum.resize(frames + 1);
    double presence = 0;
    for (size_t t = 0; t < frames; t++) {
        const cardiac_states now = states[t];
        d_in_systole[t] = now.systole + now.s2 + now.no_heart / 2;
        d_unheard[t] = uninformed * now.no_heart;
        d_presence_sum[t + 1] = presence += 1.0 - now.no_heart;
        d_raw[0][t + 1] = now.s1;
        d_raw[1][t + 1] = now.s2;
    }
    smooth(d_raw[0], d_s1);
    smooth(d_raw[1], d_s2);
    estimate_systole();
    find_candidates();
    double beats = 1;
    for (const beat_candidate& beat : d_candidates)
        beats += beat.s1;
    d_early_interval = early_share * d_presence_sum.back() / beats;
}

double beat_evidence::presence(double from, double to) const
{
    const size_t first = std::clamp<double>(from, 0, frames());
    const size_t end = std::clamp<double>(to + 1, 0, frames());
    return first < end ? (d_presence_sum[end] - d_presence_sum[first]) / (end - first) : 0;
}

float beat_evidence::plainest_sound(double from, double to) const
{
    float highest = 0;
    for (size_t t = std::max(from, 0.0); t < std::min<double>(to, frames()); t++)
        highest = std::max({highest, d_s1[t], d_s2[t]});
    return highest;
}

float beat_evidence::stray_s1(double from, double to) const
{
    float highest = 0;
    const float* const s1 = d_s1.data();
    const long end = to - 2 * peak_reach;
#pragma omp simd reduction(max : highest)
    for (long t = long(from) + 2 * peak_reach; t < end; t++)
        highest = s1[t] > highest ? s1[t] : highest;
    return highest;
}

std::optional<second_sound> beat_evidence::clear_s2(double from, double to) const
{
    const long first = std::max(from, 0.0), end = std::min<double>(to, frames());
    if (end <= first)
        return {};
    const auto peak = std::max_element(d_s2.begin() + first, d_s2.begin() + end);
    if (*peak < 0.4f)
        return {};
    return second_sound{std::clamp(centre_of(d_s2, peak - d_s2.begin()), from, to), *peak};
}

std::pair<double, double> beat_evidence::edges(double centre, bool is_s2) const
{
    const std::vector<float>& values = is_s2 ? d_s2 : d_s1;
    const long last = frames() - 1, middle = std::clamp(std::lround(centre), 0L, last);
    const float half = values[middle] / 2;
    const auto edge = [&](long step) {
        if (half < least_edge_height) // it was placed by the rhythm, and has no shape to go by
            return centre + step * usual_half_width;
        long at = middle;
        for (; at + step >= 0 && at + step <= last && std::abs(at - middle) < widest_half;
             at += step)
            if (values[at + step] < half)
                return at + step * double(values[at] - half) / (values[at] - values[at + step]);
        return double(at);
    };
    return {std::max(std::min(edge(-1), centre - 1), 0.0),
            std::max(std::min<double>(std::max(edge(1), centre + 1), last), centre)};
}

//! The shortest lag at which S1 plainly repeats, if that is short enough to limit systole.
size_t beat_evidence::s1_period() const
{
    const auto repeat = [&](size_t lag) { return correlation_at(d_s1, d_s1, lag); };
    const float plain = plain_repeat * repeat(0);
    size_t lag = 2 * shortest_systole;
    for (float before = repeat(lag), now; ++lag <= longest_systole / longest_systole_share;
         before = now)
        if ((now = repeat(lag)) < before && before > plain && lag > 2 * shortest_systole + 1)
            break;
    return lag - 1;
}

//! That of the beats that are on time.
void beat_evidence::estimate_systole()
{
    float best = -1;
    const size_t longest = std::ceil(longest_systole_share * s1_period());
    for (size_t lag = shortest_systole; lag <= longest; lag++) {
        // In a fast heart the next beat's S2 is in reach too, so the shorter lag is preferred.
        const float sum = correlation_at(d_s1, d_s2, lag) * (1 - 0.01f * lag);
        if (sum > best) {
            best = sum;
            d_systole = lag;
        }
    }
}

second_sound beat_evidence::find_s2(double s1_frame, double systole, double inaudible) const
{
    const double expected = s1_frame + systole;
    if (expected >= frames())
        return {expected, 0};
    const long middle = expected, reach = s2_reach_share * systole + 1;
    double best = 0;
    long place = middle;
    for (long t = middle - reach; t <= std::min<long>(middle + reach, frames() - 1); t++) {
        const double miss = (t - expected) * (t - expected) / (reach * reach);
        const double fit = (d_s2[t] + d_unheard[t]) / (1 + miss * miss);
        place += (fit > best) * (t - place);
        best = std::max(best, fit);
    }
    const bool is_heard = d_s2[place] > audible_s2;
    return {is_heard ? std::max(centre_of(d_s2, place), s1_frame + 3) : expected,
            d_s2[place],
            odds_of(std::max(best, inaudible), s2_weight)};
}

double beat_evidence::odds_if_followed(const beat_candidate& beat, const beat_candidate& next) const
{
    const second_sound& s2 = beat.s2[beat.on_time];
    const double latest = next.frame - least_diastole;
    if (s2.frame < latest)
        return 1;
    // The next beat has cut this one short, and the S2 that it was credited with is not its own.
    const float sooner = *std::max_element(&d_s2[size_t(beat.frame)], &d_s2[size_t(latest)]);
    return odds_of(std::max<double>(sooner, cut_short_s2), s2_weight) / s2.odds;
}

// The guide hears further ahead in the frames after a sound, and may think better of it there.
double beat_evidence::systole_odds(double s1_frame) const
{
    const size_t first = s1_frame + 0.45 * d_systole, end = s1_frame + 0.75 * d_systole + 1;
    if (end > frames())
        return 1;
    const float sum = std::accumulate(&d_in_systole[first], d_in_systole.data() + end, 0.0f);
    return odds_of(std::clamp(double(sum) / (end - first), least_systole, 1 - least_systole),
                   systole_weight);
}

void beat_evidence::add_candidate(double frame)
{
    const size_t at = std::lround(frame);
    const float possible = std::max(d_s1[at] + d_unheard[at], least_evidence);
    const double odds =
        odds_of(possible, s1_weight) * std::min(possible / faint_s1, 1.0) * systole_odds(frame);
    const second_sound usual = find_s2(frame, d_systole, inaudible_s2);
    second_sound sooner = find_s2(frame, early_systole_share * d_systole, inaudible_early_s2);
    if (usual.odds > sooner.odds)
        sooner = usual;
    // A murmur or a knock is often half taken for an early beat, and seldom beyond doubt.
    const double prior = d_s1[at] < certain_s1 ? early_odds : 1;
    d_candidates.push_back(
        {frame, d_s1[at], {usual, sooner}, {odds * usual.odds, odds * sooner.odds * prior}});
}

void beat_evidence::find_candidates()
{
    d_candidates.clear();
    const long count = frames();
    d_candidates.reserve(count / peak_reach + 1);
    double latest = -guess_spacing, guess = 0;
    // Between peaks, guesses let a train cross a beat that noise or a gap has hidden.
    const auto guess_up_to = [&](double end) {
        for (; guess < end; guess += guess_spacing)
            if (d_s1[size_t(guess)] + d_unheard[size_t(guess)] > least_evidence)
                add_candidate(size_t(guess));
    };
    for (long t = 0; t < count; t++) {
        // Few frames pass this, which is quicker to ask.
        const float now = d_s1[t], before = t > 0 ? d_s1[t - 1] : 0,
                    after = d_s1[std::min(t + 1, count - 1)];
        if (!((now >= least_peak) & (now > before) & (now >= after)))
            continue;
        const auto from = d_s1.begin() + std::max(t - peak_reach, 0L);
        const auto end = d_s1.begin() + std::min(t + peak_reach + 1, count);
        if (std::max_element(from, end) != d_s1.begin() + t)
            continue;
        const double centre = centre_of(d_s1, t);
        if (centre - latest < peak_reach)
            continue;
        guess_up_to(centre - guess_spacing);
        add_candidate(latest = centre);
        guess = centre + guess_spacing + 1;
    }
    guess_up_to(count);
}

} // namespace gr::cardiosep::kernels
