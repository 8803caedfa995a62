#pragma once

#include "cardiac_states.h"
#include "rate_reading.h"

#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

struct heart_sound {
    double frame; //!< its centre, from the start of the window
    bool is_s2;
    float confidence;
};

/*!
 * Finds the train of beats in a window of cardiac states.
 *
 * Every peak of the S1 probability may be a beat. A train scores by its beats' S1 and S2 evidence
 * and by how little each interval differs from the one before; the likeliest train is the answer.
 * Trains drawn at random in proportion to their score say how sure that answer is.
 */
class beat_tracker
{
public:
    //! Frames that were lost count as nothing_heard.
    void track(const cardiac_states* states, size_t frames);

    //! The mean rate over the intervals in which a heart was heard, without any threshold applied.
    rate_reading rate() const;
    //! The mean probability of a heart over the last `frames` frames.
    double recent_presence(size_t frames) const;
    //! The best train's sounds, in order.
    const std::vector<heart_sound>& sounds();

private:
    struct candidate {
        double frame, s2_frame, odds;
        float s1, s2;
        size_t first_link; // into d_links; they run up to the next candidate's
    };
    //! Two successive beats: the state of the search.
    struct link {
        size_t from, to, length, best_before;
        double total, best;
    };
    struct heard_time {
        double beats = 0, frames = 0, first = 0;
        double bpm() const { return frames > 0 ? 60 * guide_frame_rate * beats / frames : 0; }
    };

    void smooth(const cardiac_states* states);
    void estimate_systole();
    void find_candidates();
    void add_candidate(double frame);
    void search();
    void draw_trains();
    double presence(double from, double to) const;
    heard_time heard(const std::vector<size_t>& train) const;

    size_t d_frames = 0;
    double d_systole = 0;
    std::vector<float> d_s1, d_s2, d_absent;
    std::vector<double> d_presence_sum, d_weights;
    std::vector<candidate> d_candidates;
    std::vector<link> d_links;
    std::vector<size_t> d_best, d_drawn; // candidates of a train, in order
    std::vector<float> d_share;          // of the drawn trains that hold each candidate
    double d_agreement = 0;
    std::vector<heart_sound> d_sounds;
};

} // namespace gr::cardiosep::kernels
