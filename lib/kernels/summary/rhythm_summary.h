#pragma once

#include "kernels/heart/rhythm_tally.h"

#include <cardiosep/readings.h>

namespace gr::cardiosep::kernels {

//! The rhythm of all the beats, if the heart rate bears them out.
class rhythm_summary final : public summariser
{
public:
    void add(const finding& sound) override
    {
        d_has_beats = true;
        if (sound.text("sound") == "S1")
            d_tally.add(d_stepper.next(sound));
    }

    void report(summary& whole) const override
    {
        rhythm_verdict verdict = d_tally.verdict();
        const auto bpm = whole.number("heart_rate_bpm");
        const std::string why_no_rate = whole.text("heart_rate_reason");
        if (!bpm)
            verdict = {nullptr, why_no_rate.c_str()};
        else if (!d_has_beats)
            verdict = {nullptr, reasons::no_beats};
        // Beats that were missed or counted twice make a pulse uneven, and change its rate.
        else if (verdict.word == rhythm_tally::uneven &&
                 std::abs(d_tally.mean_bpm() / *bpm - 1) > same_rate)
            verdict = {nullptr, reasons::too_few_beats};
        whole.add_text("rhythm", verdict.word ? verdict.word : "");
        whole.add_text("rhythm_reason", verdict.reason ? verdict.reason : "");
        whole.add_number(
            "uneven_share", verdict.word ? std::optional(verdict.uneven_share) : std::nullopt, 2);
    }

private:
    static constexpr double same_rate = 0.12;

    interval_stepper d_stepper;
    rhythm_tally d_tally;
    bool d_has_beats = false;
};

} // namespace gr::cardiosep::kernels
