#pragma once

#include "kernels/common/fifo.h"
#include "kernels/spectra/biquad.h"
#include "kernels/spectra/decimator.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

/*!
 * Times each S1 to about a millisecond, by sliding its waveform along that of the typical S1. The
 * guide's frames are 16 ms apart, which is too coarse for the variability of the pulse.
 */
class s1_aligner
{
public:
    //! The furthest that an S1 is moved, and the audio that is needed after it.
    static constexpr double reach_s = 0.04, needed_s = 0.14;

    struct match {
        double time_s;
        double correlation; //!< with the typical S1, from 0 to 1
    };

    explicit s1_aligner(double sample_rate);

    void push(const float* samples, size_t count);
    double heard_s() const { return (d_first + d_audio.size()) / d_rate; }
    //! No S1 before this time will be asked about.
    void forget_before(double time_s);

    //! True at first, and when the sound has changed, as when the stethoscope is moved.
    bool needs_examples() const;
    void forget_typical();
    //! Takes the typical S1 from those at these times.
    void learn(const std::vector<double>& times_s);
    //! An S1 that is unlike the typical one keeps its time.
    match align(double time_s);

private:
    const float* waveform_at(double time_s) const;
    match best_match(double time_s);
    void blend_in(double time_s, float share);

    decimator d_means;
    double d_rate; // after decimation
    long d_before, d_length, d_reach;
    biquad d_high_pass, d_low_pass;
    fifo<float> d_audio;
    uint64_t d_first = 0;
    std::vector<float> d_typical, d_correlations;
    std::vector<match> d_examples;
    int d_misses;
};

} // namespace gr::cardiosep::kernels
