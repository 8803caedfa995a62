#pragma once

#include "beat_lattice.h"
#include "kernels/common/rate_reading.h"

namespace gr::cardiosep::kernels {

struct heart_sound {
    double frame; //!< its centre, from the start of the window
    bool is_s2;
    float confidence;
    double start = 0, end = 0;
};

/*!
 * Finds the train of beats in a window of cardiac states, of at most 16 s.
 *
 * The likeliest train of the likelier rhythm, steady or uneven, is the answer. Trains of both,
 * drawn at random by their odds, say how sure that answer is.
 */
class beat_tracker
{
public:
    //! It keeps nothing from one window to the next, so all the streams of a thread share one.
    static beat_tracker& of_this_thread();

    //! Beats before the frame `counted_from` are tracked, and left out of the rate.
    void track(const cardiac_states* states, size_t frames, size_t counted_from = 0);

    //! The mean rate over the intervals in which a heart was heard, with no threshold applied.
    rate_reading rate() const;
    double systole() const { return d_evidence.systole(); }
    //! In frames; 0 unless most of the intervals are alike.
    double steady_interval() const { return d_steady_interval; }
    bool is_uneven() const { return d_rhythm == uneven; }
    //! Whether the guide left little doubt of each of the best train's sounds.
    bool has_plain_sounds() const;
    //! Whether the best train is probable enough to be called a heart's.
    bool has_sounds() const;
    //! Whether the last `frames` frames hold a heart, and a sound of its that stands out.
    bool has_heard_a_heart(size_t frames) const;
    //! The mean probability of a heart over the last `frames` frames.
    double recent_presence(size_t frames) const;
    //! The best train's sounds, in order; none unless they bear a heart out.
    const std::vector<heart_sound>& sounds();
    //! The same, however doubtful they are.
    const std::vector<heart_sound>& likeliest_sounds();

private:
    struct interval_sums {
        double beats = 0, frames = 0, heard_frames = 0;
        double bpm() const { return frames > 0 ? 60 * guide_frame_rate * beats / frames : 0; }
    };
    struct tracked_beat {
        size_t candidate;
        beat_candidate::timing timing;
    };

    void adopt_best(rhythm kind);
    void find_steady_interval();
    double weight_of(const beat_lattice::link& step, rhythm kind) const;
    interval_sums sums_of_train(rhythm kind);
    void draw_trains();
    double support() const;
    double sound_confidence() const;
    void add_sounds_of(size_t beat);
    void find_edges();

    beat_evidence d_evidence;
    beat_lattice d_lattice;
    double d_counted_from = 0;
    beat_lattice::train d_train;      // the one in hand
    std::vector<double> d_weights;    // in the mean rate: by link, then rhythm
    std::vector<tracked_beat> d_best; // in order
    rhythm d_rhythm = steady;         // of that train
    std::vector<double> d_intervals;
    double d_steady_interval = 0;
    interval_sums d_best_sums;
    std::vector<float> d_share; // of the drawn trains that hold each candidate
    double d_bpm = 0, d_agreement = 0;
    std::vector<heart_sound> d_sounds;
};

} // namespace gr::cardiosep::kernels
