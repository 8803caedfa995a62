#include "lung_stream.h"

#include "kernels/common/denormals.h"

#include <utility>

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_source_rate = 2000;
// Logits, chosen by cross-validation.
constexpr float faint_wheeze = -1.4f, clear_wheeze = -0.75f, faint_crackles = -1,
                clear_crackles = 0;
constexpr float least_breathing = 2, still_breathing = 1, vouching = 0.75f;
constexpr size_t batch_steps = 192; // bounds the memory, however much comes at once

} // namespace

lung_stream::lung_stream(bool with_noise, double source_rate, const lung_model& model)
    : lung_front(with_noise), d_model(&model), d_is_too_narrow(source_rate < least_source_rate),
      d_network(model), d_wheezes("wheeze", faint_wheeze, clear_wheeze),
      d_crackles("crackles", faint_crackles, clear_crackles)
{
    d_totals.push(d_total);
}

double lung_stream::time_of(uint64_t frame) const
{
    return double(std::min(frame * guide_hop, d_length)) / guide_sample_rate;
}

void lung_stream::take_in(std::vector<finding>& findings)
{
    const flush_denormals here;
    for (outcome taken; (taken = take_frame()) != outcome::starved;) {
        const bool was_in_break = std::exchange(d_is_in_break, taken == outcome::in_break);
        if (d_is_in_break) {
            if (!was_in_break)
                end_stretch(findings);
            tell_seconds(time_of(frames_taken() - 1), findings);
        } else if (taken == outcome::step) {
            d_network.push(latest_step());
            d_waiting.push(latest_facts());
            if (d_network.waiting_steps() == batch_steps)
                judge_steps(false, findings);
        }
    }
}

void lung_stream::read(std::vector<finding>& findings)
{
    take_in(findings);
    const flush_denormals here;
    judge_steps(false, findings);
}

void lung_stream::finish(std::vector<finding>& findings)
{
    read(findings);
    const flush_denormals here;
    judge_steps(true, findings);
    const double end_s = time_of(std::max<uint64_t>(frames_taken(), 1) - 1);
    tell_seconds(end_s, findings);
    findings.push_back(reading(end_s, true));
}

void lung_stream::judge_steps(bool at_end, std::vector<finding>& findings)
{
    d_network.read(at_end, d_opinions);
    for (; !d_opinions.empty(); d_opinions.pop(1), d_waiting.pop(1))
        judge(d_waiting[0], d_opinions[0], findings);
    if (at_end) {
        d_wheezes.end_stretch(findings);
        d_crackles.end_stretch(findings);
    }
}

void lung_stream::judge(const step_facts& facts,
                        const step_opinion& opinion,
                        std::vector<finding>& findings)
{
    constexpr size_t frames = step_frames;
    const double start_s = time_of(facts.first_frame), end_s = time_of(facts.first_frame + frames);
    if (end_s == start_s)
        return;
    d_hindrance = facts.is_a_trace       ? reasons::not_a_sound
                  : facts.lost == frames ? reasons::signal_lost
                                         : nullptr;
    const bool is_judged = !d_hindrance && !d_is_too_narrow;
    const bool is_audible = is_judged && facts.audible > 0;
    // A sound that is very clear itself vouches for the breathing.
    const auto breathes_with = [&](float logit, float least) {
        return is_audible && opinion.breathing + vouching * std::max(logit, 0.0f) > least;
    };
    // An event that has begun needs less, or a moment's doubt would cut it up.
    const auto gated = [&](float logit, const event_marker& marker) {
        return breathes_with(logit, marker.is_under_way() ? still_breathing : least_breathing)
                   ? logit
                   : -INFINITY;
    };
    d_wheezes.push({start_s, end_s, gated(opinion.wheeze, d_wheezes), facts.tones.data(), frames},
                   findings);
    d_crackles.push({start_s, end_s, gated(opinion.crackles, d_crackles), nullptr, 0}, findings);
    const bool breathes =
        breathes_with(std::max(opinion.wheeze, opinion.crackles), least_breathing);
    d_total.judged_s += is_judged * (end_s - start_s);
    d_total.breathing_s += breathes * (end_s - start_s);
    d_total.wheeze_s = d_wheezes.marked_s();
    d_total.crackles_s = d_crackles.marked_s();
    tell_seconds(std::min(end_s, time_of(frames_taken() - 1)), findings);
}

void lung_stream::end_stretch(std::vector<finding>& findings)
{
    judge_steps(true, findings);
    d_network = lung_network(*d_model);
    d_totals.clear();
    d_totals.push(d_total);
    d_hindrance = reasons::signal_lost;
}

void lung_stream::tell_seconds(double until_s, std::vector<finding>& findings)
{
    while (d_seconds + 1 <= until_s)
        findings.push_back(reading(++d_seconds, false));
}

finding lung_stream::reading(double time_s, bool is_final)
{
    const lung_tally fresh = d_total - d_totals[d_totals.size() - 1],
                     window = d_total - d_totals[0];
    d_totals.push(d_total);
    d_totals.keep_last(window_s);

    finding found("added_sounds", time_s, 0);
    found.is_final = is_final;
    found.set("judged_s", fresh.judged_s);
    found.set("breathing_s", fresh.breathing_s);
    found.set("wheeze_s", fresh.wheeze_s);
    found.set("crackles_s", fresh.crackles_s);
    // One lost packet must not take the reading away.
    const bool is_hindered =
        d_hindrance && (d_hindrance != reasons::signal_lost || fresh.judged_s < 0.5);
    found.reason = d_is_too_narrow ? reasons::rate_too_low
                   : is_hindered   ? d_hindrance
                                   : window.reason();
    if (found.reason)
        return found;
    found.confidence = std::min(window.breathing_s / window.judged_s, 1.0);
    found.set("added_sounds", window.word());
    found.set("wheeze_share", window.wheeze_share());
    found.set("crackles_share", window.crackles_share());
    return found;
}

} // namespace gr::cardiosep::kernels
