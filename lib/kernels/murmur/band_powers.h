#pragma once

#include "kernels/common/fifo.h"
#include "kernels/guide/cardiac_states.h"
#include "rumble_filter.h"

#include <array>

namespace gr::cardiosep::kernels {

constexpr size_t murmur_bands = 16;
using band_values = std::array<float, murmur_bands>;

//! The power of 8 kHz audio in bands. Its frames are half as long as the guide's, and twice as
//! many: in a child, the pause between S1 and S2 is hardly longer than one of those.
class band_powers
{
public:
    static constexpr size_t fft_size = guide_fft_size / 2, hop = guide_hop / 2;
    static constexpr double frame_rate = 2 * guide_frame_rate;
    //! In bins. A band is a triangle from the centre before it to the next.
    static constexpr size_t centres[murmur_bands] = {
        1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40, 49};

    static double centre_hz(size_t band) { return centres[band] * bin_hz; }
    //! A power is the mean over its band. Times this, it is the band's share of the whole.
    static double width_hz(size_t band) { return (above(band) - below(band)) * bin_hz / 2; }

    //! Each appends the frames that are complete.
    void push(const float* samples, size_t count, fifo<band_values>& frames);
    void finish(fifo<band_values>& frames);

private:
    static constexpr double bin_hz = double(guide_sample_rate) / fft_size;
    static constexpr size_t most_frames = 24; // at a time
    static constexpr size_t bins = 64, hops = fft_size / hop;
    static size_t below(size_t band) { return band == 0 ? 0 : centres[band - 1]; }
    static size_t above(size_t band) { return band + 1 < murmur_bands ? centres[band + 1] : 60; }

    struct alignas(64) spectrum {
        float real[bins], imaginary[bins];
    };
    struct tables;

    void transform(fifo<band_values>& frames);

    // Some stethoscopes give 40 dB more at 40 Hz than a murmur has, which would leak into its
    // bands.
    rumble_filter d_high_pass{80.0 / guide_sample_rate};
    fifo<float> d_samples;             // filtered, and short of a hop
    spectrum d_earlier[hops - 1] = {}; // of the latest hops
    bool d_has_begun = false;
};

} // namespace gr::cardiosep::kernels
