#pragma once

#include "guide_model.h"
#include "kernels/spectra/stft.h"

namespace gr::cardiosep::kernels {

//! The guide's input. None of it depends on the gain.
class guide_features
{
public:
    //! The model must outlive this.
    explicit guide_features(const guide_model& model);

    /*!
     * For each frame, writes each band's log power against the recent total, then against its own
     * recent mean, then where in the frame each band's sound lies and how brief it is.
     * Appends false to `audible` for a silent frame, which the means leave out.
     */
    void compute(const bin* frames, size_t count, float* features, fifo<char>& audible);

private:
    //! The recent past, as it stood at one frame.
    struct moment {
        bool audible;
        size_t slot;
        double per_frame, level;
    };
    moment remember(const bin* frame);
    void write_levels(const float* relative, const moment& now, float* features);
    void write_timing(const float* sums, float* features) const;

    const guide_model* d_model;
    size_t d_slot = 0, d_audible = 0;
    std::vector<double> d_totals, d_log_sums;
    std::vector<float> d_logs;
    std::vector<moment> d_moments;
};

} // namespace gr::cardiosep::kernels
