#include "beat_evidence.h"

#include "lagged_product.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t shortest_systole = 6, longest_systole = 32;
constexpr double longest_systole_share = 0.64; // of a beat
constexpr float plain_repeat = 0.62f;
constexpr float least_edge_height = 0.08f;
constexpr double usual_half_width = 3;
constexpr long widest_half = 7;
constexpr double guess_spacing = 6;
constexpr float least_evidence = 0.004f, most_evidence = 0.98f;
constexpr float uninformed = 0.2f; // the chance of either sound where nothing is heard
// S2 counts for less, because the guide has already used S1 in judging it.
constexpr double s1_weight = 0.8, s2_weight = 0.7;

double odds_of(double probability, double weight)
{
    const double bounded = std::clamp<double>(probability, least_evidence, most_evidence);
    return std::pow(bounded / (1 - bounded), weight);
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
    d_s1.resize(frames);
    d_s2.resize(frames);
    d_unheard.resize(frames);
    d_presence_sum.assign(frames + 1, 0);
    for (size_t t = 0; t < frames; t++) {
        const auto &before = states[t - (t > 0)], &now = states[t];
        const auto& after = states[t + (t + 1 < frames)];
        d_s1[t] = (before.s1 + now.s1 + after.s1) / 3;
        d_s2[t] = (before.s2 + now.s2 + after.s2) / 3;
        d_unheard[t] = uninformed * now.no_heart;
        d_presence_sum[t + 1] = d_presence_sum[t] + 1 - now.no_heart;
    }
    estimate_systole();
    find_candidates();
}

double beat_evidence::presence(double from, double to) const
{
    const size_t first = std::clamp<double>(from, 0, frames());
    const size_t end = std::clamp<double>(to + 1, 0, frames());
    return first < end ? (d_presence_sum[end] - d_presence_sum[first]) / (end - first) : 0;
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

std::optional<beat_candidate> beat_evidence::s2_before(double frame) const
{
    const long end = frame - peak_reach;
    if (end <= 0)
        return {};
    const auto peak = std::max_element(d_s2.begin(), d_s2.begin() + end);
    if (*peak < 0.4f)
        return {};
    return beat_candidate{0, centre_of(d_s2, peak - d_s2.begin()), 0, 0, *peak};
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
    const auto repeat = [&](size_t lag) { return lagged_product(d_s1, d_s1, lag); };
    const float plain = plain_repeat * repeat(0);
    size_t lag = 2 * shortest_systole;
    for (float before = repeat(lag), now; ++lag <= longest_systole / longest_systole_share;
         before = now)
        if ((now = repeat(lag)) < before && before > plain && lag > 2 * shortest_systole + 1)
            break;
    return lag - 1;
}

// Systole hardly changes within a window, however irregular the rhythm.
void beat_evidence::estimate_systole()
{
    float best = -1;
    const size_t longest = std::ceil(longest_systole_share * s1_period());
    for (size_t lag = shortest_systole; lag <= longest; lag++) {
        // In a fast heart the next beat's S2 is in reach too, so the shorter lag is preferred.
        const float sum = lagged_product(d_s1, d_s2, lag) * (1 - 0.01f * lag);
        if (sum > best) {
            best = sum;
            d_systole = lag;
        }
    }
}

void beat_evidence::add_candidate(double frame)
{
    const size_t at = std::lround(frame);
    const double expected = frame + d_systole;
    beat_candidate beat{frame, expected, odds_of(d_s1[at] + d_unheard[at], s1_weight), d_s1[at], 0};
    if (expected < frames()) {
        const long middle = expected, reach = 0.3 * d_systole + 1;
        double best = 0;
        long place = middle;
        for (long t = middle - reach; t <= std::min<long>(middle + reach, frames() - 1); t++) {
            const double miss = (t - expected) * (t - expected) / (reach * reach);
            const double fit = (d_s2[t] + d_unheard[t]) / (1 + miss * miss);
            if (fit > best) {
                best = fit;
                place = t;
            }
        }
        beat.odds *= odds_of(std::max(best, 0.03), s2_weight); // an S2 may well be inaudible
        beat.s2 = d_s2[place];
        if (beat.s2 > 0.1f)
            beat.s2_frame = std::max(centre_of(d_s2, place), frame + 3);
    }
    d_candidates.push_back(beat);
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
        if (d_s1[t] < 5 * least_evidence)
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
