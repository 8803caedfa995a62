#pragma once

#include "kernels/common/breaks.h"
#include "kernels/summary/input_survey.h"
#include "leading_zeros.h"
#include "trace_detector.h"

namespace gr::cardiosep::kernels {

//! Takes out a DC offset, so that neither the ends of a recording nor gaps in it click.
class offset_remover
{
public:
    explicit offset_remover(double sample_rate) : d_least_weight(2 / sample_rate) {}

    float operator()(float sample)
    {
        // The plain mean at first, so that an offset is gone from the first sample on.
        d_offset += (sample - d_offset) * d_weight;
        if (d_weight > d_least_weight)
            d_weight /= 1 + d_weight;
        return sample - d_offset;
    }

private:
    double d_least_weight, d_weight = 1, d_offset = 0;
};

//! Finds flat tops at the signal's recent peak, whatever the gain.
class clip_detector
{
public:
    explicit clip_detector(double sample_rate) : d_stretch(sample_rate / 50), d_decay(1 - 0.1f / 50)
    {
    }

    //! The number of samples that are judged together: 20 ms.
    size_t stretch() const { return d_stretch; }

    //! True at the end of a stretch that was clipped.
    bool operator()(float sample)
    {
        const float size = sample < 0 ? -sample : sample;
        d_peak = size > d_peak ? size : d_peak;
        d_flat += sample == d_previous && size > 0.9f * d_peak;
        d_previous = sample;
        if (++d_seen < d_stretch)
            return false;
        // A stretch that is flat throughout is a constant, not a clipped sound.
        const bool clipped = d_flat * 20 >= d_stretch && d_flat + 1 < d_stretch;
        d_peak *= d_decay;
        d_seen = d_flat = 0;
        return clipped;
    }

private:
    size_t d_stretch, d_seen = 0, d_flat = 0;
    float d_decay, d_peak = 0, d_previous = 0;
};

//! Runs of samples with something wrong.
struct flawed_runs {
    fifo<span> invalid; //!< not finite
    fifo<span> clipped;
    fifo<span> trace; //!< an ECG or a pulse wave, and no sound
};

//! Readies audio for analysis, with no delay. Lost audio and samples that are not finite become 0.
class conditioner
{
public:
    explicit conditioner(double sample_rate)
        : d_sample_rate(sample_rate), d_without_offset(sample_rate), d_clipping(sample_rate),
          d_zeros(sample_rate), d_traces(sample_rate)
    {
    }

    //! Call both before the samples come.
    void note_lost(const span& run) { d_lost.note(run); }
    void note_break(const span& run) { d_stretches.note_break(run); }

    //! Appends the flawed runs.
    void process(const float* in, size_t count, float* out, flawed_runs& flawed);

    const leading_zeros& zeros() const { return d_zeros; }
    //! Of the samples so far, but for the lost ones.
    std::vector<std::string> warnings() const;

private:
    void condition(const float* in, size_t count, float* out, flawed_runs& flawed);

    double d_sample_rate;
    stretch_cutter d_stretches;
    offset_remover d_without_offset;
    clip_detector d_clipping;
    leading_zeros d_zeros;
    trace_detector d_traces;
    input_survey d_survey;
    span_list d_lost;
    uint64_t d_position = 0;
};

} // namespace gr::cardiosep::kernels
