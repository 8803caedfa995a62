#pragma once

#include "typical_cycle.h"

#include <cmath>

namespace gr::cardiosep::kernels {

//! One beat's levels, against the loudest cell of all the beats up to the longest that counts.
struct alignas(64) stretched_cycle {
    cycle_levels levels;
    band_values mean, weight; //!< over the cells that were heard; the weight falls as that rises
    bool is_lost[cycle_cells];
};

//! One for each of the cycles. They are valid until this thread's next call.
const stretched_cycle* stretched(const band_frame* frames,
                                 const std::vector<cycle_marks>& cycles,
                                 double longest = INFINITY);

//! How many times further each of the cycles, which are in order, is from the next than from the
//! next but one.
double alternation_of(const stretched_cycle* all, const std::vector<cycle_marks>& cycles);

} // namespace gr::cardiosep::kernels
