#pragma once

#include "breath_steps.h"
#include "breathing_tracker.h"
#include "kernels/common/rate_reading.h"

#include <cardiosep/reading_options.h>

#include <utility>

namespace gr::cardiosep::kernels {

//! Lung sound at 8 kHz in; a breathing rate each second, and the last stretch's mean, out.
class breathing_stream
{
public:
    static constexpr uint64_t sample_rate = 8000;

    explicit breathing_stream(const breathing_options& options) : d_options(options)
    {
        make_tracker();
    }

    void set_min_confidence(double least)
    {
        d_options.min_confidence = least;
        d_tracker->set_min_confidence(least);
    }

    //! These are in samples, and must come before them.
    void note_lost(const span& run) { d_steps.lost.note(run); }
    void note_break(const span& run) { d_breaks.note(run.scaled(1.0 / hop)); }
    void note_trace(const span& run) { d_traces.note(run.scaled(1.0 / hop)); }

    //! Pops whole hops from both. `heart` may be null.
    void read(fifo<float>& lung, fifo<float>* heart, std::vector<finding>& readings)
    {
        while (lung.size() >= hop && (!heart || heart->size() >= hop)) {
            push(lung.data(), (heart ? *heart : lung).data());
            lung.pop(hop);
            if (heart)
                heart->pop(hop);
            if (d_length % sample_rate == 0)
                readings.push_back(as_finding(
                    "breathing_rate",
                    seconds(0),
                    d_is_in_break ? no_signal : unless_a_trace(d_tracker->end_second())));
        }
    }

    //! `lung` holds what read() left.
    void finish(const fifo<float>& lung, std::vector<finding>& readings)
    {
        readings.push_back(as_finding(
            "breathing_rate", seconds(lung.size()), unless_a_trace(d_tracker->overall()), true));
    }

private:
    static constexpr size_t hop = breath_steps::hop;
    static constexpr rate_reading no_signal{0, 0, reasons::signal_lost};

    void make_tracker()
    {
        const bool is_learned = d_options.method.value() == "learned";
        d_tracker.emplace(is_learned ? &breath_model::built_in() : nullptr,
                          d_options.min_confidence);
    }

    //! A trace swells with each breath too, but the model has learnt only sounds.
    rate_reading unless_a_trace(const rate_reading& found) const
    {
        return 2 * d_trace_hops > d_hops ? rate_reading{0, 0, reasons::not_a_sound} : found;
    }

    void push(const float* lung, const float* pulse)
    {
        const bool was_in_break = std::exchange(d_is_in_break, d_breaks.covers(d_length / hop));
        if (was_in_break && !d_is_in_break) {
            d_steps.restart(d_length);
            make_tracker();
            d_hops = d_trace_hops = 0;
        }
        d_hops++;
        d_trace_hops += d_traces.covers(d_length / hop);
        if (const breath_step* step = d_is_in_break ? nullptr : d_steps.push(lung, pulse))
            d_tracker->push(*step);
        d_length += hop;
    }

    double seconds(size_t more) const { return double(d_length + more) / sample_rate; }

    breathing_options d_options;
    breath_steps d_steps;
    std::optional<breathing_tracker> d_tracker;
    span_list d_breaks, d_traces; // in hops
    uint64_t d_length = 0;
    uint64_t d_hops = 0, d_trace_hops = 0; // of this stretch
    bool d_is_in_break = false;
};

} // namespace gr::cardiosep::kernels
