#include "beat_stream.h"

namespace gr::cardiosep::kernels {

namespace {

// In frames of 16 ms.
constexpr size_t window = 625, step = 62, lag = 125;
constexpr size_t first_decision = 5 * step; // the first beats have no past to go by
constexpr double overlap = 6;               // two windows may place one sound this far apart
constexpr double same_sound = 11, other_sound = 2;
constexpr double audio_lag = 16; // a separator's sound comes a little after the states
constexpr float sure_example = 0.5f;
constexpr double outage_s = 1.5;

} // namespace

beat_stream::beat_stream(float min_confidence, std::optional<double> audio_rate)
    : d_min_confidence(min_confidence)
{
    if (audio_rate)
        d_aligner.emplace(*audio_rate);
    d_examples_s.reserve(window / shortest_interval + 1);
}

bool beat_stream::has_audio_up_to(double frame) const
{
    return !d_aligner || d_audio_ended || d_aligner->heard_s() * guide_frame_rate >= frame;
}

void beat_stream::read(std::vector<finding>& findings)
{
    for (; !d_waiting.empty() && has_audio_up_to(d_frames + 1.0 - audio_lag); d_waiting.pop(1)) {
        const bool is_in_break = breaks.covers(d_frames);
        if (is_in_break && !has_audio_up_to(d_frames + audio_lag))
            break;
        const bool is_lost = lost.covers(d_frames);
        const cardiac_states states = d_screen(d_waiting[0], is_lost);
        if (is_in_break)
            pass_over_break(findings);
        else
            take_frame(states, is_lost, findings);
        if (const uint64_t second = d_clock.due(d_frames))
            findings.push_back(d_rhythm.read(second, false, objection_to_rhythm()));
    }
    if (d_states_ended && d_waiting.empty() && has_audio_up_to(d_frames + audio_lag) &&
        !d_finished) {
        d_finished = true;
        commit(d_frames, findings);
        findings.push_back(d_rhythm.read(d_clock.elapsed_s(d_frames), true, objection_to_rhythm()));
    }
}

void beat_stream::take_frame(const cardiac_states& states,
                             bool is_lost,
                             std::vector<finding>& sounds)
{
    d_window.keep_last(window - 1);
    d_window.push(states);
    d_is_lost.keep_last(window - 1);
    d_is_lost.push(is_lost);
    if (++d_frames % step == 0 && d_window.size() >= first_decision)
        commit(d_frames - lag, sounds);
}

const char* beat_stream::objection_to_rhythm()
{
    if (d_frames == 0)
        return nullptr;
    const size_t end = d_is_lost.size();
    if (end == 0 || longest_gap_s(double(end) - lag, end) >= outage_s)
        return reasons::signal_lost;
    return traces.covers(d_frames - 1) ? reasons::not_a_sound : nullptr;
}

// Between two frames of the window.
double beat_stream::longest_gap_s(double from, double to) const
{
    size_t run = 0, longest = 0;
    for (size_t t = std::max(from, 0.0); t < std::min<double>(to, d_is_lost.size()); t++)
        longest = std::max(longest, run = d_is_lost[t] ? run + 1 : 0);
    return longest / guide_frame_rate;
}

// A stretch ends as a stream does, and the next one starts with no past.
void beat_stream::pass_over_break(std::vector<finding>& sounds)
{
    if (!d_window.empty())
        commit(d_frames, sounds);
    d_window.clear();
    d_is_lost.clear();
    d_rhythm.forget();
    d_committed = d_decided = ++d_frames;
    if (d_aligner) {
        d_aligner->forget_typical();
        d_aligner->forget_before(seconds(0));
    }
}

double beat_stream::settled() const
{
    return std::max(d_committed - overlap - s1_aligner::reach_s * guide_frame_rate, 0.0);
}

double beat_stream::seconds(double frame_of_window) const
{
    return (d_frames - d_window.size() + frame_of_window) / guide_frame_rate;
}

void beat_stream::commit(double end, std::vector<finding>& sounds)
{
    if (d_frames > 0 && traces.covers(d_frames - 1)) {
        d_committed = end;
        if (d_aligner)
            d_aligner->forget_before(seconds(0));
        return;
    }
    beat_tracker& tracker = beat_tracker::of_this_thread();
    tracker.track(d_window.data(), d_window.size());
    const std::vector<heart_sound>& heard = tracker.sounds();
    if (d_aligner && d_aligner->needs_examples())
        show_examples(heard);
    for (size_t i = 0; i < heard.size(); i++) {
        const heart_sound& sound = heard[i];
        const double frame = d_frames - d_window.size() + sound.frame;
        if (frame < d_decided - overlap || frame >= end || sound.confidence < d_min_confidence ||
            frame <= d_latest[sound.is_s2] + same_sound ||
            frame <= d_latest[!sound.is_s2] + other_sound)
            continue;
        sounds.push_back(
            finding_of(sound, i + 1 < heard.size() ? heard[i + 1].frame : d_window.size()));
        d_latest[sound.is_s2] = frame;
        if (!sound.is_s2)
            d_rhythm.add(sounds.back());
    }
    d_committed = end;
    // Where a window could make nothing of its sounds, a later one may, having heard more.
    if (!heard.empty())
        d_decided = end;
    if (d_aligner)
        d_aligner->forget_before(seconds(0));
}

void beat_stream::show_examples(const std::vector<heart_sound>& sounds)
{
    // Only audio that is sure to have come, or the result would depend on how the input is cut.
    const double heard_s = seconds(d_window.size() - audio_lag) - s1_aligner::needed_s;
    d_examples_s.clear();
    for (auto sound = sounds.rbegin(); sound != sounds.rend(); ++sound)
        if (!sound->is_s2 && sound->confidence > sure_example && seconds(sound->frame) < heard_s)
            d_examples_s.push_back(seconds(sound->frame));
    d_aligner->learn(d_examples_s);
}

finding beat_stream::finding_of(const heart_sound& sound, double next_frame)
{
    finding found("beat", seconds(sound.frame), sound.confidence);
    found.set("sound", sound.is_s2 ? "S2" : "S1");
    if (d_aligner && !sound.is_s2) {
        const auto [time_s, correlation] = d_aligner->align(found.time_s);
        const bool is_in_order = time_s > d_last_end_s && time_s < seconds(next_frame - 1);
        found.set("correlation", is_in_order ? correlation : 0.0);
        if (is_in_order)
            found.time_s = time_s;
    }
    if (!sound.is_s2) {
        const double last_s1 = d_latest[0] - (d_frames - d_window.size());
        constexpr double reach = beat_evidence::peak_reach;
        if (const double gap_s = longest_gap_s(last_s1 - reach, sound.frame + reach))
            found.set("gap_s", gap_s);
    }
    // The sound before may have been placed by another window, and must not be overlapped.
    found.set("start_s", std::min(std::max(seconds(sound.start), d_last_end_s), found.time_s));
    d_last_end_s = std::max(seconds(sound.end), found.time_s);
    found.set("end_s", d_last_end_s);
    return found;
}

} // namespace gr::cardiosep::kernels
