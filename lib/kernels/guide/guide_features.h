#pragma once

#include "guide_model.h"
#include "kernels/spectra/stft.h"

#include <array>

namespace gr::cardiosep::kernels {

//! The guide's triangular bands: its input from a frame, and a mask for the bins from its output.
class guide_features
{
public:
    guide_features(const std::vector<float>& band_centres, size_t memory_frames);

    /*!
     * Writes each band's log power against the recent total, then against its own recent mean.
     * Neither depends on the gain. Returns false for a silent frame, which the means leave out.
     */
    bool compute(const bin* frame, float* features);

    //! Interpolates a value for each band to guide_bins values.
    void spread(const float* bands, float* bins) const;

private:
    size_t d_bands, d_memory, d_slot = 0;
    std::array<size_t, guide_bins> d_lower_band;
    std::array<float, guide_bins> d_upper_share;
    std::vector<double> d_power, d_totals, d_log_sums;
    std::vector<float> d_logs;
    size_t d_audible = 0;
};

} // namespace gr::cardiosep::kernels
