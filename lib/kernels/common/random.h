#pragma once

#include <cstdint>

namespace gr::cardiosep::kernels {

//! Seeded numbers that are the same with every standard library, unlike <random>'s distributions.
class random_numbers
{
public:
    explicit random_numbers(uint64_t seed) : d_state(seed) { next(); }

    //! From 0 up to 1.
    double uniform() { return (next() >> 11) * 0x1p-53; }

    //! Nearly normal, with unit variance: the sum of four uniform numbers.
    double normal() { return (uniform() + uniform() + uniform() + uniform() - 2) * 1.7320508; }

private:
    uint64_t next()
    {
        d_state = d_state * 6364136223846793005u + 1442695040888963407u; // Knuth's MMIX constants
        return d_state;
    }

    uint64_t d_state;
};

} // namespace gr::cardiosep::kernels
