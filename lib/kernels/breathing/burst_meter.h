#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::cardiosep::kernels {

//! Samples that are not audio count as 0.
double energy_about_mean(const float* samples, std::size_t count);

//! Measures the short bursts in a sound, by which a heart's rhythm differs from a breath's.
class burst_meter
{
public:
    /*!
     * Takes the next frame's energy, and returns how far the sound 100 ms earlier stood over its
     * surroundings, as a natural log of power. The ripple of steady noise gives 0.
     */
    float push(double frame);

private:
    std::array<double, 9> d_energies{};
    double d_last_frame = 0;
    std::uint64_t d_frames = 0;
};

} // namespace gr::cardiosep::kernels
