#include "beat_tracker.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace gr::cardiosep::kernels {

namespace {

constexpr double not_weighed = -1;
constexpr int draws = 64;
constexpr double agreeing = 0.045;    // a drawn train agrees if its rate is this close
constexpr double worth_a_shift = 0.1; // of the draws
constexpr double least_heard_s = 1.2;
constexpr double unfinished = 2.5; // frames: an S1 this near the end has its centre still to come
// A rhythm is steady if this share of its intervals is alike, within that much of their median.
constexpr double steady_share = 0.8, alike = 0.1, unlike = 0.22, unlike_weight = 0.07;
constexpr double counted_in_full = 0.4; // of the draws
constexpr double beyond_doubt = 0.8, enough_if_uneven = 0.2, least_weight = 0.05;
// Support is how probable a train's sounds are. Under the full one, the confidence falls.
constexpr double full_support = 0.85, plain_support = 0.78, support_of_thumps = 0.3;
constexpr double fast_bpm = 100, lone_s1_share = 0.8;
constexpr double least_confidence_for_sounds = 0.58, least_agreement_for_sounds = 0.25;
// In hiss the guide allows that there may be a heart, but none of its sounds stands out.
constexpr double least_presence = 0.3, stands_out = 0.6, heard_at_all = 0.4, neighbourhood = 90;
constexpr double least_heard_for_sounds_s = 2.5;

} // namespace

beat_tracker& beat_tracker::of_this_thread()
{
    thread_local beat_tracker tracker;
    return tracker;
}

void beat_tracker::track(const cardiac_states* states, size_t frames, size_t counted_from)
{
    d_counted_from = counted_from;
    d_evidence.read(states, frames);
    d_lattice.search(d_evidence);
    // Room for the most that a window can hold, so that a later one allocates nothing.
    const size_t most = d_evidence.candidates().capacity() + 1;
    d_train.reserve(most);
    d_best.reserve(most);
    d_share.reserve(most);
    d_weights.reserve(rhythms * d_lattice.links().capacity());

    adopt_best(d_lattice.likelier_rhythm());
    // Unless its sounds are plain, noise or a murmur's swells may have passed for early beats.
    if (is_uneven() && !has_plain_sounds())
        adopt_best(steady);
    draw_trains();
}

double beat_tracker::recent_presence(size_t frames) const
{
    return d_evidence.presence(double(d_evidence.frames()) - frames, d_evidence.frames());
}

bool beat_tracker::has_heard_a_heart(size_t frames) const
{
    const double end = d_evidence.frames();
    return recent_presence(frames) >= least_presence &&
           d_evidence.plainest_sound(end - frames, end) >= stands_out;
}

void beat_tracker::adopt_best(rhythm kind)
{
    const auto& links = d_lattice.links();
    d_lattice.find_best(d_rhythm = kind, d_train);
    d_best.clear();
    if (!d_train.empty())
        d_best.push_back({links[d_train.back()].from, beat_candidate::on_time});
    for (auto index = d_train.rbegin(); index != d_train.rend(); ++index)
        d_best.push_back({links[*index].to, links[*index].timing});
    find_steady_interval();
    d_weights.assign(rhythms * links.size(), not_weighed);
    d_best_sums = sums_of_train(kind);
}

void beat_tracker::find_steady_interval()
{
    const auto& candidates = d_evidence.candidates();
    d_intervals.clear();
    d_intervals.reserve(d_best.capacity());
    for (size_t i = 1; i < d_best.size(); i++)
        d_intervals.push_back(candidates[d_best[i].candidate].frame -
                              candidates[d_best[i - 1].candidate].frame);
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

// One beat too many or too few is a tenth of a slow rate. In a steady rhythm any interval can stand
// for the rest, so one counts less where its ends are doubtful or another S1 may lie inside it, and
// less again if it also breaks the rhythm; a pause that is beyond doubt counts in full. In an
// uneven rhythm the doubtful intervals are the short ones, and the rate would fall without them.
double beat_tracker::weight_of(const beat_lattice::link& step, rhythm kind) const
{
    const auto &from = d_evidence.candidates()[step.from], &to = d_evidence.candidates()[step.to];
    const auto is_in_a_gap = [&](double frame) { return d_evidence.presence(frame, frame) == 0; };
    if (from.frame < d_counted_from || to.frame > d_evidence.frames() - unfinished ||
        d_evidence.presence(from.frame, to.frame) < 0.5 || is_in_a_gap(from.frame) ||
        is_in_a_gap(to.frame))
        return 0;
    const double sureness =
        std::min({from.s1, to.s1, 1 - d_evidence.stray_s1(from.frame, to.frame)});
    if (kind == uneven)
        return least_weight + std::pow(std::min(sureness / enough_if_uneven, 1.0), 2);
    const bool is_a_slip = d_steady_interval > 0 && sureness < beyond_doubt &&
                           std::abs((to.frame - from.frame) / d_steady_interval - 1) > unlike;
    return (least_weight + sureness * sureness) * (is_a_slip ? unlike_weight : 1);
}

beat_tracker::interval_sums beat_tracker::sums_of_train(rhythm kind)
{
    interval_sums sums;
    for (const size_t index : d_train) {
        const beat_lattice::link& step = d_lattice.links()[index];
        double& weight = d_weights[rhythms * index + kind];
        if (weight == not_weighed)
            weight = weight_of(step, kind);
        const double frames =
            d_evidence.candidates()[step.to].frame - d_evidence.candidates()[step.from].frame;
        sums.beats += weight;
        sums.frames += weight * frames;
        sums.heard_frames += weight > 0 ? frames : 0;
    }
    return sums;
}

void beat_tracker::draw_trains()
{
    d_share.assign(d_evidence.candidates().size(), 0);
    std::array<double, draws> rates{};
    random_numbers random(1);
    // Among plain sounds, doubtful ones that break the rhythm may well be early beats.
    const int in_full = has_plain_sounds() ? counted_in_full * draws : 0;
    for (int draw = 0; draw < draws && !d_best.empty(); draw++) {
        const rhythm kind = d_lattice.draw(random, d_train);
        rates[draw] = sums_of_train(draw < in_full ? uneven : kind).bpm();
        d_share[d_lattice.links()[d_train[0]].to] += 1.0f / draws;
        for (const size_t index : d_train)
            d_share[d_lattice.links()[index].from] += 1.0f / draws;
    }
    const auto agreement = [&](double bpm) {
        const auto agrees = [=](double drawn) { return std::abs(bpm - drawn) < agreeing * drawn; };
        return double(std::count_if(rates.begin(), rates.end(), agrees)) / draws;
    };
    d_bpm = d_best_sums.bpm();
    d_agreement = agreement(d_bpm);
    // Where one beat is in doubt, a rate between the two counts is close to the truth either way.
    const double likeliest = d_bpm;
    for (const double shift : {0.02, -0.02, 0.04, -0.04})
        if (const double share = agreement(likeliest * (1 + shift));
            share > d_agreement + worth_a_shift) {
            d_bpm = likeliest * (1 + shift);
            d_agreement = share;
        }
}

rate_reading beat_tracker::rate() const
{
    const size_t frames = d_evidence.frames();
    if (d_best_sums.heard_frames < least_heard_s * guide_frame_rate) {
        const bool just_begun = frames < 5 * guide_frame_rate && recent_presence(frames) > 0.5;
        return {0, 0, just_begun ? reasons::too_short : reasons::no_heartbeat};
    }
    return {d_bpm, d_agreement * sound_confidence(), nullptr};
}

double beat_tracker::support() const
{
    // After exercise S2 all but vanishes, so a fast or early beat may be judged by S1 alone.
    const bool is_fast = d_best_sums.bpm() > fast_bpm;
    double sum = 0, weight = 1e-9;
    for (const auto& [index, timing] : d_best) {
        const beat_candidate& beat = d_evidence.candidates()[index];
        const second_sound& s2 = beat.s2[timing];
        // Beats that were only guessed, before the stethoscope was in place, count for little.
        const double heard = 0.15 + d_evidence.presence(beat.frame - 30, beat.frame + 30);
        const double both =
            s2.frame < d_evidence.frames() ? (beat.s1 + s2.probability) / 2 : beat.s1;
        const bool may_lack_s2 = is_fast || timing == beat.early;
        sum += heard * (may_lack_s2 ? std::max<double>(both, lone_s1_share * beat.s1) : both);
        weight += heard;
    }
    return sum / weight;
}

// Any few thumps make an uneven train, so with no steady rhythm the sounds must prove more.
double beat_tracker::sound_confidence() const
{
    const double least = d_lattice.likelier_rhythm() == uneven ? support_of_thumps : 0;
    return std::clamp((support() - least) / (full_support - least), 0.0, 1.0);
}

bool beat_tracker::has_plain_sounds() const
{
    return support() >= plain_support;
}

bool beat_tracker::has_sounds() const
{
    const double least_heard =
        std::min(least_heard_for_sounds_s * guide_frame_rate, 0.55 * d_evidence.frames());
    return !rate().reason && sound_confidence() >= least_confidence_for_sounds &&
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

void beat_tracker::add_sounds_of(size_t beat)
{
    const auto& candidates = d_evidence.candidates();
    const auto [index, timing] = d_best[beat];
    const double frame = candidates[index].frame;
    float share = d_share[index];
    for (const size_t near : {index - 1, index + 1})
        if (near < candidates.size() &&
            std::abs(candidates[near].frame - frame) <= beat_evidence::peak_reach + 1)
            share += d_share[near];
    const float confidence = std::min(share, 1.0f) * d_evidence.presence(frame - 30, frame + 30);
    // The rhythm may place a beat between two that were heard, but none beyond the last.
    const auto is_heard = [&](double from, double to) {
        return d_evidence.plainest_sound(frame + from, frame + to) >= heard_at_all;
    };
    if (!is_heard(-beat_evidence::peak_reach, systole() + beat_evidence::peak_reach) &&
        !(is_heard(-neighbourhood, 0) && is_heard(0, neighbourhood)))
        return;
    d_sounds.push_back({frame, false, confidence});

    // A steady rhythm places an S2 that is not heard. In an uneven one there may have been none.
    std::optional<second_sound> s2 = candidates[index].s2[timing];
    const bool is_last = beat + 1 == d_best.size();
    const double latest =
        is_last ? d_evidence.frames() : candidates[d_best[beat + 1].candidate].frame - 3;
    if (s2->frame > latest || (is_uneven() && s2->probability < beat_evidence::audible_s2))
        s2 = d_evidence.clear_s2(frame + 3, latest);
    if (s2 && s2->frame < d_evidence.frames() - 1)
        d_sounds.push_back({s2->frame, true, confidence});
}

const std::vector<heart_sound>& beat_tracker::sounds()
{
    d_sounds.clear();
    d_sounds.reserve(2 * d_best.capacity());
    return has_sounds() ? likeliest_sounds() : d_sounds;
}

const std::vector<heart_sound>& beat_tracker::likeliest_sounds()
{
    d_sounds.clear();
    if (d_best.empty())
        return d_sounds;
    const double first = d_evidence.candidates()[d_best[0].candidate].frame;
    if (const auto opening = d_evidence.clear_s2(0, first - beat_evidence::peak_reach))
        d_sounds.push_back({opening->frame, true, opening->probability});
    for (size_t beat = 0; beat < d_best.size(); beat++)
        add_sounds_of(beat);
    find_edges();
    return d_sounds;
}

} // namespace gr::cardiosep::kernels
