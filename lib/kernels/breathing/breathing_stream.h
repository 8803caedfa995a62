#pragma once

#include "breath_steps.h"
#include "breathing_tracker.h"
#include "kernels/common/rate_reading.h"

#include <cardiosep/reading_options.h>

namespace gr::cardiosep::kernels {

//! Lung sound at 8 kHz in; a breathing rate each second, and their mean at the end, out.
class breathing_stream
{
public:
    static constexpr uint64_t sample_rate = 8000;

    explicit breathing_stream(const breathing_options& options)
        : tracker(options.method.value() == "learned" ? &breath_model::built_in() : nullptr,
                  options.min_confidence)
    {
    }

    //! Pops whole hops from both. `heart` may be null.
    void read(fifo<float>& lung, fifo<float>* heart, std::vector<finding>& readings)
    {
        while (lung.size() >= breath_steps::hop && (!heart || heart->size() >= breath_steps::hop)) {
            if (const breath_step* step = steps.push(lung.data(), (heart ? *heart : lung).data()))
                tracker.push(*step);
            lung.pop(breath_steps::hop);
            if (heart)
                heart->pop(breath_steps::hop);
            if (steps.length() % sample_rate == 0)
                readings.push_back(as_finding("breathing_rate", seconds(0), tracker.end_second()));
        }
    }

    //! `lung` holds what read() left.
    void finish(const fifo<float>& lung, std::vector<finding>& readings)
    {
        readings.push_back(
            as_finding("breathing_rate", seconds(lung.size()), tracker.overall(), true));
    }

    breath_steps steps;
    breathing_tracker tracker;

private:
    double seconds(size_t more) const { return double(steps.length() + more) / sample_rate; }
};

} // namespace gr::cardiosep::kernels
