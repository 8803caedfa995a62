#pragma once

#include "beat_evidence.h"
#include "kernels/common/random.h"
#include "kernels/common/rate_reading.h"

namespace gr::cardiosep::kernels {

struct heart_sound {
    double frame; //!< its centre, from the start of the window
    bool is_s2;
    float confidence;
    double start = 0, end = 0;
};

/*!
 * Finds the train of beats in a window of cardiac states, of at most 15 s.
 *
 * A train scores by its beats' own odds and by how little each interval differs from the one
 * before; the likeliest train is the answer. Trains drawn at random in proportion to their score
 * say how sure that answer is.
 */
class beat_tracker
{
public:
    //! It keeps nothing from one window to the next, so all the streams of a thread share one.
    static beat_tracker& of_this_thread();

    void track(const cardiac_states* states, size_t frames);

    //! The mean rate over the intervals in which a heart was heard, with no threshold applied.
    rate_reading rate() const;
    double systole() const { return d_evidence.systole(); }
    //! Whether the best train is probable enough to be called a heart's.
    bool has_sounds() const;
    //! The mean probability of a heart over the last `frames` frames.
    double recent_presence(size_t frames) const;
    //! The best train's sounds, in order; none unless they bear a heart out.
    const std::vector<heart_sound>& sounds();

private:
    //! Two successive beats: the state of the search.
    struct link {
        size_t from, to, length, best_before;
        double total, best; // the odds of all trains that end in it, and of the likeliest
        double weight;      // in the mean rate; 0 where no heart was heard
    };
    struct interval_sums {
        double beats = 0, frames = 0, heard_frames = 0;
        double bpm() const { return frames > 0 ? 60 * guide_frame_rate * beats / frames : 0; }
    };

    void search();
    void trace_best();
    void find_steady_interval();
    void draw_trains();
    double support() const;
    void find_edges();
    size_t draw_link_before(const link& step, random_numbers& random) const;
    double closing_odds(const link& step) const;
    void add_interval(size_t link_index, interval_sums& sums);

    beat_evidence d_evidence;
    std::vector<link> d_links;
    std::vector<size_t> d_first_link; // those that end at a candidate run up to the next one's
    std::vector<double> d_cumulative;
    std::vector<size_t> d_best; // candidates, in order
    std::vector<double> d_intervals;
    double d_steady_interval = 0; // 0 if the rhythm is irregular
    interval_sums d_best_sums;
    std::vector<float> d_share; // of the drawn trains that hold each candidate
    double d_agreement = 0;
    std::vector<heart_sound> d_sounds;
};

} // namespace gr::cardiosep::kernels
