#pragma once

#include "kernels/common/simd.h"
#include "nmf_backend.h"

namespace gr::cardiosep::kernels {

//! Magnitudes, one frame after another.
struct spectrogram {
    const float* values;
    size_t frames, bins;
};

//! A spectrogram as the product of activations (frames by rank) and bases (rank by bins).
struct factors {
    size_t rank = 0;
    std::vector<float> bases, activations;

    size_t bins() const { return bases.size() / rank; }
    //! Writes one frame of the model, each component scaled by its weight.
    void model(size_t frame, const float* weights, float* out) const;
};

struct nmf_options {
    int iterations = 100;
    float sparsity = 0; //!< the weight of the activations' sum in the cost
    //! Stop once an iteration changes the activations by less than this share of their sum.
    float tolerance = 0;
    bool update_bases = true;
    int threads = 1; //!< the result does not depend on it
    const nmf_backend* backend = &plain_backend;
};

//! KL-NMF by multiplicative updates, bases first. Zeros in the factors stay zero.
class nmf_solver
{
public:
    //! Returns the number of iterations made.
    int solve(const spectrogram& data, factors& model, const nmf_options& options);

private:
    //! One factor in tiles, with the data laid out for its update.
    struct side {
        size_t length = 0, tiles = 0;
        simd::floats factor, data;
        std::vector<float> changes;
    };

    void update(side& updated, const side& fixed, float sparsity, const nmf_options& options);
    bool has_settled(float tolerance) const;

    side d_bases, d_activations;
    size_t d_rank = 0, d_width = 0;
};

/*!
 * The share of a basis's energy in its lowest bins. It is also that of the whole component, whose
 * energy is the product of the basis's and the activations'.
 */
float low_band_share(const float* basis, size_t bins, size_t low_bins);

} // namespace gr::cardiosep::kernels
