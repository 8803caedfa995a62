#pragma once

#include "band_powers.h"

namespace gr::cardiosep::kernels {

//! The lowest values that it has been given, in order in each band.
template <size_t Most>
class ranking
{
public:
    size_t size() const { return d_size; }
    const band_values& operator[](size_t rank) const { return d_ranked[rank]; }

    void insert(band_values values)
    {
        for (size_t rank = 0; rank < d_size; rank++) {
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++) {
                const float held = d_ranked[rank][band], given = values[band];
                d_ranked[rank][band] = given < held ? given : held;
                values[band] = held < given ? given : held;
            }
        }
        if (d_size < Most)
            d_ranked[d_size++] = values;
    }

    //! The mean between two quantiles, which scatters less than one quantile does.
    band_values mean_between(float low, float high) const
    {
        const float from = low * d_size, to = high * d_size;
        band_values mean{};
        for (size_t rank = from; rank < to; rank++) {
            const float share =
                (std::min(rank + 1.0f, to) - std::max<float>(rank, from)) / (to - from);
#pragma omp simd
            for (size_t band = 0; band < murmur_bands; band++)
                mean[band] += share * d_ranked[rank][band];
        }
        return mean;
    }

private:
    alignas(64) band_values d_ranked[Most];
    size_t d_size = 0;
};

} // namespace gr::cardiosep::kernels
