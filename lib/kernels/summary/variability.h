#pragma once

#include "recent_intervals.h"

#include <cardiosep/summary.h>

namespace gr::cardiosep::kernels {

//! SDNN and RMSSD from a stream of S1s, or the reason why each would be a guess.
class variability
{
public:
    struct s1 {
        double time_s, confidence;
        std::optional<double> correlation; //!< with the typical S1, if it was timed by audio
    };

    void add(const s1& beat);
    void report(summary& whole) const;

private:
    //! Sums over some of the intervals, and over the pairs of them that share a beat.
    struct interval_sums {
        void add(double start_s, double end_s);
        double sdnn_ms() const;
        double rmssd_ms() const;

        double count = 0, pairs = 0, sum = 0, squares = 0, step_squares = 0;
        double last_end_s = NAN, last_interval = 0;
    };

    const char* doubt(double figure_ms, double least_unaligned_ms) const;

    s1 d_last{0, 0, {}};
    recent_intervals<8> d_recent;
    interval_sums d_clear, d_timed, d_sure; // ever more like the typical S1
    double d_beats = 0, d_intervals = 0, d_leaps = 0;
};

} // namespace gr::cardiosep::kernels
