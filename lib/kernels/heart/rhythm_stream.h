#pragma once

#include "rhythm_tally.h"

#include <cardiosep/reasons.h>

namespace gr::cardiosep::kernels {

//! The rhythm of the latest beats.
class rhythm_stream
{
public:
    static constexpr double window_s = 30;

    rhythm_stream() { d_steps.reserve(most_steps); }

    void add(const finding& s1)
    {
        if (d_steps.size() == most_steps)
            d_steps.erase(d_steps.begin());
        d_steps.push_back(d_stepper.next(s1));
    }

    void forget()
    {
        d_steps.clear();
        d_stepper = {};
    }

    //! `objection` is a reason to give none, or null.
    finding read(double time_s, bool is_final, const char* objection) const
    {
        rhythm_tally tally;
        for (const interval_step& step : d_steps)
            if (step.end_s > time_s - window_s)
                tally.add(step);
        if (!objection && !d_steps.empty() && d_steps.back().end_s < time_s - stale_s)
            objection = reasons::no_heartbeat;
        const rhythm_verdict verdict =
            objection ? rhythm_verdict{nullptr, objection} : tally.verdict();
        finding found("rhythm", time_s, verdict.confidence);
        found.is_final = is_final;
        found.reason = verdict.reason;
        found.set("rhythm", verdict.word);
        found.set("uneven_share", verdict.uneven_share);
        return found;
    }

private:
    static constexpr size_t most_steps = 150;
    static constexpr double stale_s = 6; // beats come up to 3 s late, and a pause can last nearly 3

    interval_stepper d_stepper;
    std::vector<interval_step> d_steps;
};

} // namespace gr::cardiosep::kernels
