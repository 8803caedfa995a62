#pragma once

#include <cardiosep/finding.h>
#include <cardiosep/reasons.h>

#include <algorithm>

namespace gr::cardiosep::kernels {

//! The seconds that were judged, and those of them with breathing, a wheeze and crackles.
struct lung_tally {
    double judged_s = 0, breathing_s = 0, wheeze_s = 0, crackles_s = 0;

    //! Less than this is too short to say that there is nothing.
    static constexpr double least_judged_s = 1.9;
    static constexpr double least_breathing = 0.3, enough_breathing_s = 20;
    //! Of the time with breathing. Breaths that have neither often get less than this marked.
    static constexpr double sure_wheeze = 0.05, sure_crackles = 0.1, least_base_s = 10;

    lung_tally operator-(const lung_tally& earlier) const
    {
        return {judged_s - earlier.judged_s,
                breathing_s - earlier.breathing_s,
                wheeze_s - earlier.wheeze_s,
                crackles_s - earlier.crackles_s};
    }

    //! Why there are no shares, or null.
    const char* reason() const
    {
        if (has_marks())
            return nullptr;
        if (judged_s < least_judged_s)
            return reasons::too_short;
        const bool breathes =
            breathing_s >= std::min(least_breathing * judged_s, enough_breathing_s);
        return breathes ? nullptr : reasons::no_breath_sound;
    }

    double wheeze_share() const { return std::clamp(wheeze_s / judged_s, 0.0, 1.0); }
    double crackles_share() const { return std::clamp(crackles_s / judged_s, 0.0, 1.0); }

    const char* word() const
    {
        // A moment that is taken for breathing, in noise, must not be the whole of the evidence.
        const double base_s = std::max(breathing_s, std::min(judged_s, least_base_s));
        const bool wheezes = wheeze_s > sure_wheeze * base_s,
                   crackles = crackles_s > sure_crackles * base_s;
        if (wheezes || crackles)
            return wheezes && crackles ? "both" : wheezes ? "wheeze" : "crackles";
        return has_marks() ? "doubtful" : "not heard";
    }

private:
    static constexpr double tiny_s = 1e-3; // more than rounding leaves

    bool has_marks() const { return judged_s > 0 && wheeze_s + crackles_s > tiny_s; }
};

} // namespace gr::cardiosep::kernels
