#pragma once

#include "kernels/lung_sounds/lung_tally.h"
#include "mean_reading.h"

namespace gr::cardiosep::kernels {

//! The share of a stretch that has wheezes, and that has crackles.
class lung_summary final : public mean_reading
{
public:
    lung_summary() : mean_reading(*find_reading("added_sounds")) {}

    void add(const finding& found) override
    {
        d_all.judged_s += found.number("judged_s").value_or(0);
        d_all.breathing_s += found.number("breathing_s").value_or(0);
        d_all.wheeze_s += found.number("wheeze_s").value_or(0);
        d_all.crackles_s += found.number("crackles_s").value_or(0);
        mean_reading::add(found);
    }

    void report(summary& whole) const override
    {
        const bool has_shares = !d_all.reason();
        write(has_shares ? answer{{}, d_all.word(), ""} : answer{{}, "", why_none()}, whole);
        const auto shown = [&](double share) {
            return has_shares ? std::optional(share) : std::nullopt;
        };
        whole.add_number("wheeze_share", shown(d_all.wheeze_share()), 4);
        whole.add_number("crackles_share", shown(d_all.crackles_share()), 4);
    }

private:
    //! The readings may know more, such as that the sample rate is too low.
    std::string why_none() const
    {
        const std::string commonest = commonest_reason();
        return commonest == reasons::too_short ? d_all.reason() : commonest;
    }

    lung_tally d_all;
};

} // namespace gr::cardiosep::kernels
