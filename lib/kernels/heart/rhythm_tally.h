#pragma once

#include <cardiosep/finding.h>

#include <cmath>

namespace gr::cardiosep::kernels {

//! The time from one S1 to the next, against the intervals before it.
struct interval_step {
    double end_s, interval_s;
    double correlation; //!< of the S1 that ends it
    bool is_judged;     //!< it and the one before lie between sure beats, with no audio lost
    bool is_uneven, is_like_last_but_one;
};

class interval_stepper
{
public:
    interval_step next(const finding& s1);

private:
    double d_last_s = NAN; // NaN unless that beat was sure
    double d_intervals[2] = {NAN, NAN};
};

struct rhythm_verdict {
    const char *word, *reason; //!< one of them is null
    double uneven_share = NAN, confidence = 0;
};

//! Says from its steps whether a pulse is steady or uneven.
class rhythm_tally
{
public:
    static constexpr char steady[] = "steady", uneven[] = "uneven";

    void add(const interval_step& step);
    rhythm_verdict verdict() const;
    double mean_bpm() const { return 60 * d_judged / d_seconds; }

private:
    double d_all = 0, d_judged = 0, d_uneven = 0, d_alternating = 0;
    double d_seconds = 0, d_correlations = 0;
};

} // namespace gr::cardiosep::kernels
