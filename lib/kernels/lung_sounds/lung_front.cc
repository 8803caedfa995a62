#include "lung_front.h"

#include <utility>

namespace gr::cardiosep::kernels {

lung_front::outcome lung_front::take_frame()
{
    if (!waiting_frames() || !waiting_heart_masks() || (d_with_noise && !waiting_noise_masks()))
        return outcome::starved;
    const bool is_in_break = breaks.covers(d_taken);
    if (is_in_break) {
        d_features = {};
        d_was_lost = lost.covers(d_taken);
    } else {
        add_to_step();
    }
    d_taken++;
    if (++d_filled < step_frames && !is_in_break)
        return outcome::frame;
    if (!is_in_break) {
        const float* const noise_masks = d_with_noise ? d_noise_masks.data() : nullptr;
        d_facts.audible =
            d_features.compute({d_frames.data(), d_heart_masks.data(), noise_masks, d_is_spoilt},
                               d_step,
                               d_facts.tones);
    }
    drop(d_filled);
    return is_in_break ? outcome::in_break : outcome::step;
}

void lung_front::add_to_step()
{
    if (d_filled == 0)
        d_facts = {d_taken, 0, 0, false, {}};
    const bool is_lost = lost.covers(d_taken);
    // The click at the end of a gap reaches into the next frame.
    d_is_spoilt[d_filled] = std::exchange(d_was_lost, is_lost) || is_lost;
    d_facts.lost += is_lost;
    d_facts.is_a_trace |= traces.covers(d_taken);
}

void lung_front::drop(size_t frames)
{
    d_frames.pop(frames * guide_bins);
    d_heart_masks.pop(frames * guide_bins);
    d_noise_masks.pop(frames * guide_bins);
    d_filled = 0;
}

} // namespace gr::cardiosep::kernels
