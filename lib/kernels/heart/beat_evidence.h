#pragma once

#include "kernels/guide/cardiac_states.h"

#include <cstddef>
#include <optional>
#include <vector>

namespace gr::cardiosep::kernels {

//! A place where a beat may be. Times are in frames from the start of the window.
struct beat_candidate {
    double frame, s2_frame;
    double odds;  //!< for a beat here, by its two sounds alone
    float s1, s2; //!< the guide's probability of each
};

//! What a window of cardiac states says of single beats, before any rhythm is assumed.
class beat_evidence
{
public:
    //! Half the width of a heart sound, in frames.
    static constexpr long peak_reach = 4;

    void read(const cardiac_states* states, size_t frames);

    size_t frames() const { return d_s1.size(); }
    double systole() const { return d_systole; }
    //! In order of time.
    const std::vector<beat_candidate>& candidates() const { return d_candidates; }

    //! The mean probability of a heart between two frames.
    double presence(double from, double to) const;
    //! The highest probability of an S1 between two beats.
    float stray_s1(double from, double to) const;
    //! Where the sound with this centre starts and ends.
    std::pair<double, double> edges(double centre, bool is_s2) const;
    //! A clear S2 before this frame, as when the window opens in systole.
    std::optional<beat_candidate> s2_before(double frame) const;

private:
    size_t s1_period() const;
    void estimate_systole();
    void find_candidates();
    void add_candidate(double frame);

    double d_systole = 0;
    std::vector<float> d_s1, d_s2, d_unheard;
    std::vector<double> d_presence_sum;
    std::vector<beat_candidate> d_candidates;
};

} // namespace gr::cardiosep::kernels
