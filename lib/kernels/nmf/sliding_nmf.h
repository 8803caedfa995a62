#pragma once

#include "kernels/common/fifo.h"
#include "svd_start.h"

namespace gr::cardiosep::kernels {

//! A factorisation of the latest frames of a stream, each fit starting from the one before.
class sliding_nmf
{
public:
    //! With a tolerance of 0 every fit starts cold, from the SVD, and makes all its iterations.
    sliding_nmf(size_t bins, size_t window, size_t rank, const nmf_options& options);

    void set_options(const nmf_options& options) { d_options = options; }

    //! Room for one more frame's magnitudes.
    float* append();
    size_t frames() const { return d_window.size() / d_bins; }
    //! Frames appended since the last fit.
    size_t fresh() const { return d_fresh; }

    //! Fits the window, scaled to a mean of 1. Returns false if it is silent.
    bool fit();
    const factors& model() const { return d_model; }

private:
    void carry_over(const spectrogram& data, size_t kept, float gain);

    size_t d_bins, d_limit, d_fresh = 0;
    nmf_options d_options;
    fifo<float> d_window;
    std::vector<float> d_scaled;
    factors d_model, d_newest;
    double d_mean = 0; // of the last fit's window; 0 when there is none to start from
    svd_start d_start;
    nmf_solver d_solver;
};

//! The Wiener mask of two magnitudes.
inline float wiener_share(float wanted, float other)
{
    return wanted * wanted / (wanted * wanted + other * other + 1e-30f);
}

} // namespace gr::cardiosep::kernels
