#pragma once

#include "band_powers.h"

namespace gr::cardiosep::kernels {

//! Each cycle is stretched to these cells: from the centre of S1 to that of S2, and on to S1.
constexpr size_t systole_cells = 16, diastole_cells = 24;
constexpr size_t cycle_cells = systole_cells + diastole_cells;
using cycle_levels = std::array<band_values, cycle_cells>;

//! In each band, from the quietest cell to the loudest.
cycle_levels sorted(cycle_levels levels);

//! Of a place in cells: 0 is the centre of S1, 1 that of S2, and 2 that of the next S1.
inline double phase_at(double cell)
{
    return cell < systole_cells ? cell / systole_cells
                                : 1 + (cell - systole_cells) / diastole_cells;
}

//! The centres of an S1, its S2 and the next S1, in frames of band_powers.
struct cycle_marks {
    double s1, s2, next_s1;
    double length() const { return next_s1 - s1; }
};

struct band_frame {
    band_values power;
    bool is_lost;
};

//! What comes again in each beat. A level is the natural logarithm of a power.
struct typical_cycle {
    cycle_levels lower, middle, upper; //!< means round the quartiles over the beats
    //! Each beat's level over its own mean, which a slow noise does not raise: round the median,
    //! and as a mean in which the quietest beats count most.
    cycle_levels contrast, quiet_contrast;
    double systole_s, diastole_s;
    size_t beats;
    double alternation; //!< over 1 where each beat is more like the next but one than the next
};

constexpr size_t fewest_cycles = 3, most_cycles = 40;

//! Lays the cycles, which are in order, over each other; but none that is longer than `longest`.
//! False if some cell was lost in nearly all of them.
bool fold(const band_frame* frames,
          const std::vector<cycle_marks>& cycles,
          double longest,
          typical_cycle& typical);

} // namespace gr::cardiosep::kernels
