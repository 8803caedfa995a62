#pragma once

#include "recent_intervals.h"

#include <cardiosep/summary.h>

namespace gr::cardiosep::kernels {

//! The mean systole and diastole, over whole cycles (S1, S2, S1) whose sounds are all reliable.
class cycle_phases
{
public:
    void add(double time_s, bool is_s1, double confidence)
    {
        if (confidence < reliable_sound) {
            d_s1_s = d_s2_s = NAN;
        } else if (is_s1) {
            add_cycle(d_s1_s, d_s2_s, time_s);
            d_s1_s = time_s;
            d_s2_s = NAN;
        } else {
            if (!std::isnan(d_s2_s)) // an S1 has been missed
                d_s1_s = NAN;
            d_s2_s = time_s;
        }
    }

    void report(summary& whole) const
    {
        const auto mean = [&](double sum) {
            return d_cycles < least_cycles ? std::nullopt : std::optional(sum / d_cycles);
        };
        whole.add_number("systole_s", mean(d_systole_s), 3);
        whole.add_number("diastole_s", mean(d_diastole_s), 3);
    }

private:
    static constexpr size_t least_cycles = 3;

    void add_cycle(double start_s, double middle_s, double end_s)
    {
        if (std::isnan(start_s + middle_s) || end_s - start_s > longest_cycle_s)
            return;
        d_recent.push(end_s - start_s);
        if (!d_recent.is_normal(end_s - start_s))
            return;
        d_cycles++;
        d_systole_s += middle_s - start_s;
        d_diastole_s += end_s - middle_s;
    }

    double d_s1_s = NAN, d_s2_s = NAN; // of the cycle under way
    recent_intervals<9> d_recent;
    size_t d_cycles = 0;
    double d_systole_s = 0, d_diastole_s = 0;
};

} // namespace gr::cardiosep::kernels
