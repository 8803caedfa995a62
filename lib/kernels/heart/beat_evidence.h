#pragma once

#include "kernels/guide/cardiac_states.h"

#include <cstddef>
#include <optional>
#include <vector>

namespace gr::cardiosep::kernels {

//! Where a beat's S2 is, or would be if it could be heard.
struct second_sound {
    double frame;
    float probability;
    double odds = 1; //!< its part in the beat's
};

//! A place where a beat may be. Times are in frames from the start of the window.
struct beat_candidate {
    //! An early beat finds the ventricle half filled: its systole is short, and its S2 faint.
    enum timing { on_time, early, timings };

    double frame;
    float s1;                 //!< the guide's probability
    second_sound s2[timings]; //!< by the beat's timing
    double odds[timings];     //!< for a beat here, by its sounds alone
};

//! What a window of cardiac states says of single beats, before any rhythm is assumed.
class beat_evidence
{
public:
    //! Half the width of a heart sound, in frames.
    static constexpr long peak_reach = 4;
    //! Under this probability an S2 is placed by its S1, and not by its own sound.
    static constexpr float audible_s2 = 0.1f;

    void read(const cardiac_states* states, size_t frames);

    size_t frames() const { return d_s1.size(); }
    double systole() const { return d_systole; }
    //! Of a beat that follows the last by this many frames.
    beat_candidate::timing timing_after(double interval) const
    {
        return interval < d_early_interval ? beat_candidate::early : beat_candidate::on_time;
    }
    //! The odds of `beat`, given that `next` follows it, over its odds alone.
    double odds_if_followed(const beat_candidate& beat, const beat_candidate& next) const;
    //! In order of time.
    const std::vector<beat_candidate>& candidates() const { return d_candidates; }

    //! The mean probability of a heart between two frames.
    double presence(double from, double to) const;
    //! The highest probability of either sound between two frames.
    float plainest_sound(double from, double to) const;
    //! The highest probability of an S1 between two beats.
    float stray_s1(double from, double to) const;
    //! Where the sound with this centre starts and ends.
    std::pair<double, double> edges(double centre, bool is_s2) const;
    //! The likeliest S2 between two frames, if it is clear.
    std::optional<second_sound> clear_s2(double from, double to) const;

private:
    size_t s1_period() const;
    void estimate_systole();
    void find_candidates();
    void add_candidate(double frame);
    second_sound find_s2(double s1_frame, double systole, double inaudible) const;
    double systole_odds(double s1_frame) const;

    double d_systole = 0, d_early_interval = 0;
    std::vector<float> d_s1, d_s2, d_in_systole, d_unheard;
    std::vector<float> d_raw[2]; // S1 and S2, before they are smoothed
    std::vector<double> d_presence_sum;
    std::vector<beat_candidate> d_candidates;
};

} // namespace gr::cardiosep::kernels
