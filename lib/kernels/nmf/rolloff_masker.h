#pragma once

#include "kernels/spectra/stft.h"
#include "sliding_nmf.h"

namespace gr::cardiosep::kernels {

struct rolloff_options {
    size_t rank;
    size_t window, step; //!< in frames
    size_t low_bins;     //!< the heart's band
    float heart_share;   //!< a basis with this much of its energy in that band is heart
    nmf_options nmf;
};

//! Heart masks by the method of Muñoz-Montoro et al.: KL-NMF, roll-off clustering, Wiener filter.
class rolloff_masker
{
public:
    rolloff_masker(size_t bins, const rolloff_options& options);

    //! The rank, the window and the step must be those given at first.
    void set_options(const rolloff_options& options)
    {
        d_options = options;
        d_nmf.set_options(options.nmf);
    }

    //! Each full step appends its masks, `bins` values a frame.
    void push(const bin* frame, fifo<float>& masks);
    //! Appends the masks of the frames still waiting.
    void flush(fifo<float>& masks);

private:
    size_t d_bins;
    rolloff_options d_options;
    sliding_nmf d_nmf;
    std::vector<float> d_is_heart, d_is_lung, d_heart, d_lung;
};

} // namespace gr::cardiosep::kernels
