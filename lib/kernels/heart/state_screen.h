#pragma once

#include "kernels/guide/cardiac_states.h"

namespace gr::cardiosep::kernels {

//! Replaces cardiac states that cannot be trusted with nothing_heard.
class state_screen
{
public:
    cardiac_states operator()(const cardiac_states& states, bool lost)
    {
        d_lost_run = lost ? d_lost_run + 1 : 0;
        const auto valid = [](float probability) { return probability >= 0 && probability <= 1; };
        const bool trusted = d_lost_run <= bridged_frames && valid(states.s1) &&
                             valid(states.systole) && valid(states.s2) && valid(states.no_heart);
        return trusted ? states : nothing_heard;
    }

private:
    // The guide is trained on lost packets, and hears across a gap as short as a heart sound.
    static constexpr long bridged_frames = 6;
    long d_lost_run = 0;
};

} // namespace gr::cardiosep::kernels
