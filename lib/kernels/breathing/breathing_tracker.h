#pragma once

#include "breath_features.h"
#include "breath_rhythm.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::cardiosep::kernels {

//! Why there is no rate, in plain words; null when there is one.
const char* reason_for(breath_verdict verdict);

//! The breathing rate of a stream, second by second and as a whole, in constant memory.
class breathing_tracker
{
public:
    explicit breathing_tracker(double min_confidence);

    void push(const breath_step& step);

    //! Call once for each second of steps pushed: the reading for the window that ends here.
    breath_reading end_second();

    //! The mean over the stream so far.
    breath_reading overall();

private:
    struct totals {
        double bpm = 0, confidence = 0;
        std::size_t readings = 0;
    };

    breath_reading measure();
    totals with_current_minute();

    breath_rhythm d_rhythm;
    std::vector<breath_step> d_steps;
    std::uint64_t d_seconds = 0, d_seconds_lost = 0;
    breath_reading d_reading;
    bool d_had_stopped = false;
    std::vector<breath_reading> d_minute;
    totals d_earlier_minutes;
};

} // namespace gr::cardiosep::kernels
