#pragma once

#include "guided_masker.h"
#include "kernels/common/breaks.h"
#include "rolloff_masker.h"

#include <cardiosep/splitter_options.h>

#include <optional>

namespace gr::cardiosep::kernels {

//! Frames that wait for their masks, and a guide's masks that wait for their frames.
struct splitter_inputs {
    fifo<bin>& frames;
    fifo<float>* heart_masks; //!< null without a guide
    fifo<float>* noise_masks; //!< null unless there is noise to take out
};

//! Takes the heart, and perhaps the noise, out of frames: by a guide's masks, or by roll-off.
class frame_splitter
{
public:
    //! Only the roll-off method uses the backend.
    frame_splitter(const splitter_options& options, bool guided, const nmf_backend& backend);

    //! The frames' size and spacing, the components, the window and the step must stay the same.
    void set_options(const splitter_options& options);

    //! In frames, before they come. What has been learnt of the sounds is forgotten after it.
    void note_break(const span& run) { d_stretches.note_break(run); }

    //! Pops the inputs that it is done with. `lung` may be null; `at_end`, it waits for no more.
    void
    split(splitter_inputs in, bool at_end, fifo<bin>& heart, fifo<bin>* lung, fifo<bin>& noise);

private:
    void make_masker(bool guided);
    void apply(const bin* frame, const float* mask, bin* out) const;

    splitter_options d_options;
    const nmf_backend* d_backend;
    stretch_cutter d_stretches;
    size_t d_bins, d_frames_seen = 0;
    std::optional<guided_masker> d_guided;
    std::optional<rolloff_masker> d_rolloff;
    fifo<float> d_masks;
};

} // namespace gr::cardiosep::kernels
