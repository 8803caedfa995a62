#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>

namespace gr::cardiosep::kernels {

inline constexpr std::size_t breath_bands = 16;
inline constexpr std::size_t breath_steps_per_second = 10;
inline constexpr std::size_t breath_frames_per_step = 4;

//! A tenth of a second of lung sound.
struct breath_step {
    //! The fourth root of each band's power, with sounds shorter than 100 ms taken out.
    std::array<float, breath_bands> level{};
    //! The burst_meter's value for each frame, which the caller fills in.
    std::array<float, breath_frames_per_step> burst{};
    //! From 300 to 450 Hz, with nothing taken out.
    float middle_power = 0;
    bool lost = false;
    //! The amplitudes of the lung sound and of the sound with the pulse. The caller fills them in.
    float lung_size = 0, pulse_size = 0;
};

//! Reduces the spectra of 8 kHz audio to ten breath_steps a second.
class breath_features
{
public:
    static constexpr std::size_t fft_size = 512;
    static constexpr std::size_t hop = 200;

    //! Takes the next frame's spectrum; returns true when step() is a new one.
    bool push(const std::complex<float>* spectrum, bool lost);

    const breath_step& step() const { return d_step; }

private:
    static constexpr std::size_t median_frames = 9;
    using band_powers = std::array<float, breath_bands>;

    void add_to_step();

    std::array<band_powers, median_frames> d_power{};
    std::array<bool, median_frames> d_usable{};
    std::uint64_t d_frames = 0;
    std::size_t d_frames_in_step = 0;
    breath_step d_step;
};

} // namespace gr::cardiosep::kernels
