#pragma once

#include "breath_period.h"
#include "envelope_breaths.h"
#include "mean_breathing.h"
#include "phase_alternation.h"
#include "pulse_guard.h"

#include <cstdint>
#include <variant>

namespace gr::cardiosep::kernels {

//! The breathing rate of a stream of steps, second by second and as a whole, or why it has none.
class breathing_tracker
{
public:
    //! Without a model, the rate is that of the envelope's peaks.
    breathing_tracker(const breath_model* model, double min_confidence);

    void set_min_confidence(double least) { d_min_confidence = least; }

    void push(const breath_step& step);
    //! Call once for each second of steps pushed.
    rate_reading end_second();
    //! The mean over the stream so far.
    rate_reading overall();

private:
    rate_reading measure();

    std::variant<envelope_breaths, breath_period> d_estimator;
    double d_min_confidence;
    phase_alternation d_alternation;
    pulse_guard d_guard;
    mean_breathing d_mean;
    rate_reading d_latest;
    uint64_t d_seconds = 0, d_seconds_lost = 0, d_last_rate_s = 0, d_lost_run = 0;
    uint64_t d_seconds_with_rate = 0, d_seconds_of_pulse = 0;
    float d_recent_loss = 0;
};

} // namespace gr::cardiosep::kernels
