#include "lung_front.h"

#include <utility>

namespace gr::cardiosep::kernels {

lung_front::outcome lung_front::take_frame()
{
    if (d_frames.empty() || d_heart_masks.empty() || (d_with_noise && d_noise_masks.empty()))
        return outcome::starved;
    const bool is_in_break = breaks.covers(d_taken);
    if (is_in_break) {
        d_features = {};
        d_filled = 0;
        d_was_lost = lost.covers(d_taken);
    } else {
        add_to_step();
    }
    d_taken++;
    d_frames.pop(guide_bins);
    d_heart_masks.pop(guide_bins);
    d_noise_masks.pop(guide_bins);
    return is_in_break ? outcome::in_break : d_filled == 0 ? outcome::step : outcome::frame;
}

void lung_front::add_to_step()
{
    if (d_filled == 0)
        d_facts = {d_taken, 0, 0, false, {}};
    const bool is_lost = lost.covers(d_taken);
    // The click at the end of a gap reaches into the next frame.
    const bool is_spoilt = std::exchange(d_was_lost, is_lost) || is_lost;
    const float* const noise_mask = d_with_noise ? d_noise_masks.data() : nullptr;
    if (!is_spoilt && d_features.compute(d_frames.data(),
                                         d_heart_masks.data(),
                                         noise_mask,
                                         d_step[d_filled],
                                         d_facts.tones[d_filled]))
        d_facts.audible++;
    else
        d_step[d_filled] = {};
    d_facts.lost += is_lost;
    d_facts.is_a_trace |= traces.covers(d_taken);
    d_filled = (d_filled + 1) % d_step.size();
}

void lung_front::drop_waiting()
{
    d_frames.clear();
    d_heart_masks.clear();
    d_noise_masks.clear();
}

} // namespace gr::cardiosep::kernels
