#pragma once

#include "kernels/common/breaks.h"
#include "kernels/summary/input_survey.h"
#include "leading_zeros.h"
#include "trace_detector.h"

#include <utility>

namespace gr::cardiosep::kernels {

//! Takes out a DC offset, so that neither the ends of a recording nor gaps in it click.
class offset_remover
{
public:
    explicit offset_remover(double sample_rate) : d_least_weight(2 / sample_rate) {}

    void process(const float* in, size_t count, float* out)
    {
        size_t n = 0;
        // The plain mean at first, so that an offset is gone from the first sample on.
        for (; n < count && d_weight > d_least_weight; n++, d_weight /= 1 + d_weight) {
            d_levels[0] = d_levels[1];
            out[n] = d_levels[1] = (1 - d_weight) * (d_levels[0] + (in[n] - d_samples[1]));
            d_samples[0] = std::exchange(d_samples[1], in[n]);
        }
        for (; n < count; n += most)
            filter(in + n, std::min(count - n, most), out + n);
    }

private:
    static constexpr size_t most = 256; // at a time

    // From the steps between samples, so that a constant gives exact zeros. Each level comes from
    // the one before last, so that it need not wait for the last.
    void filter(const float* in, size_t count, float* out)
    {
        const double kept = 1 - d_weight, twice = kept * kept;
        double samples[2 + most], levels[2 + most + 1];
        std::copy_n(d_samples, 2, samples);
        std::copy_n(d_levels, 2, levels);
        std::copy_n(in, count, samples + 2);
        for (size_t n = 2; n < count + 2; n++)
            levels[n] =
                kept * (samples[n] - samples[n - 1] + kept * (samples[n - 1] - samples[n - 2]));
        double even = levels[0], odd = levels[1];
        levels[count + 2] = 0;
        for (size_t n = 2; n < count + 2; n += 2) {
            levels[n] = even = levels[n] + twice * even;
            levels[n + 1] = odd = levels[n + 1] + twice * odd;
        }
        std::copy_n(levels + 2, count, out);
        std::copy_n(samples + count, 2, d_samples);
        std::copy_n(levels + count, 2, d_levels);
    }

    double d_least_weight, d_weight = 1;
    double d_samples[2] = {}, d_levels[2] = {}; // the last two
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

    //! Those that are missing from the present one.
    size_t room() const { return d_stretch - d_seen; }

    //! Takes from 1 to room() finite samples, and the same without their offset. True at the end of
    //! a stretch that was clipped.
    bool push(const float* samples, const float* centred, size_t count)
    {
        if (!rises_with_no_flat_top(samples, count))
            for (size_t n = 0; n < count; n++) {
                const float size = std::abs(samples[n]);
                d_peak = std::max(d_peak, size);
                d_flat += samples[n] == (n > 0 ? samples[n - 1] : d_previous) &&
                          size > near * d_peak && std::abs(centred[n]) > least_swing * size;
            }
        d_previous = samples[count - 1];
        if ((d_seen += count) < d_stretch)
            return false;
        // A stretch that is flat throughout is a constant, not a clipped sound.
        const bool clipped = d_flat * 20 >= d_stretch && d_flat + 1 < d_stretch;
        d_peak *= d_decay;
        d_seen = d_flat = 0;
        return clipped;
    }

private:
    static constexpr float near = 0.9f;         // of the peak
    static constexpr float least_swing = 0.05f; // of a sample: a quiet sound on an offset has less

    //! The usual case, all at once.
    bool rises_with_no_flat_top(const float* samples, size_t count)
    {
        const float high = near * d_peak;
        float peak = std::max(d_peak, std::abs(samples[0]));
        int flat = samples[0] == d_previous && std::abs(d_previous) > high;
#pragma omp simd reduction(max : peak) reduction(| : flat)
        for (size_t n = 1; n < count; n++) {
            const float size = std::abs(samples[n]);
            peak = size > peak ? size : peak;
            flat |= (samples[n] == samples[n - 1]) & (size > high);
        }
        if (!flat)
            d_peak = peak;
        return !flat;
    }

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
    void
    take_sound(const float* in, size_t count, float* out, uint64_t position, flawed_runs& flawed);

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
