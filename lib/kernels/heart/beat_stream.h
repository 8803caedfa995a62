#pragma once

#include "beat_tracker.h"
#include "kernels/common/rate_reading.h"
#include "kernels/common/second_clock.h"
#include "kernels/common/spans.h"
#include "rhythm_stream.h"
#include "s1_aligner.h"
#include "state_screen.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

//! Tracks beats over a sliding window, and gives each sound once, when later ones bear it out.
class beat_stream
{
public:
    //! With the rate of some audio, the states wait for that audio, and each S1 is timed by it.
    explicit beat_stream(float min_confidence, std::optional<double> audio_rate = {});

    void set_min_confidence(float least) { d_min_confidence = least; }

    void push_states(const cardiac_states* states, size_t count) { d_waiting.push(states, count); }
    void push_audio(const float* samples, size_t count) { d_aligner->push(samples, count); }
    void end_states() { d_states_ended = true; }
    void end_audio() { d_audio_ended = true; }

    //! The samples behind all the states, at the guide's rate, once that is known.
    void set_length(uint64_t samples) { d_clock.set_length(samples); }

    //! Appends the sounds that are due, in order, and none where no heart is heard. Among them is
    //! the rhythm, at each second and at the end.
    void read(std::vector<finding>& findings);
    //! Whether the last sound has been read.
    bool has_finished() const { return d_finished; }

    //! Later sounds lie after this frame, but for those that were too doubtful at first.
    double settled() const;

    span_list lost, breaks, traces; //!< in frames

private:
    bool has_audio_up_to(double frame) const;
    double seconds(double frame_of_window) const;
    void take_frame(const cardiac_states& states, bool is_lost, std::vector<finding>& sounds);
    const char* objection_to_rhythm();
    double longest_gap_s(double from, double to) const;
    void commit(double end, std::vector<finding>& sounds);
    void pass_over_break(std::vector<finding>& sounds);
    void show_examples(const std::vector<heart_sound>& sounds);
    finding finding_of(const heart_sound& sound, double next_frame);

    float d_min_confidence;
    fifo<cardiac_states> d_waiting, d_window;
    fifo<char> d_is_lost; // beside the window
    rhythm_stream d_rhythm;
    second_clock d_clock{guide_sample_rate, guide_hop};
    state_screen d_screen;
    std::optional<s1_aligner> d_aligner;
    std::vector<double> d_examples_s;
    uint64_t d_frames = 0;
    double d_committed = 0, d_decided = 0, d_last_end_s = 0;
    double d_latest[2] = {-1e9, -1e9}; // S1, S2
    bool d_states_ended = false, d_audio_ended = false, d_finished = false;
};

} // namespace gr::cardiosep::kernels
