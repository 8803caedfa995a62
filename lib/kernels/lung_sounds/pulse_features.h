#pragma once

#include "kernels/guide/guide_model.h"
#include "lung_frame.h"

namespace gr::cardiosep::kernels {

//! By frame: the real and the imaginary parts of its spectrum, evened out.
using whitened_step = float[step_frames][2][guide_bins];

//! Writes each frame's pulses and their levels, which show crackles.
void write_pulses(const whitened_step& spectra, lung_step& step);

} // namespace gr::cardiosep::kernels
