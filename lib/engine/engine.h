#pragma once

#include "frame_path.h"
#include "kernels/breathing/breathing_stream.h"
#include "kernels/spectra/conditioner.h"
#include "kernels/spectra/resampler.h"

namespace gr::cardiosep::kernels {

//! What the engine appends to. The caller takes from it at will.
struct engine_results {
    fifo<float> heart, lung, noise; //!< at the input's rate; they sum to it
    fifo<finding> findings;
    //! At 8 kHz: the audio for an external method, and the heart sound for a beat detector.
    fifo<float> prepared, analysed_heart;
};

/*!
 * The whole analysis of one stream, at any sample rate, on the caller's thread. It joins the same
 * kernels in the same way as the single blocks do. The results do not depend on how the input is
 * cut.
 */
class engine
{
public:
    engine(double sample_rate, const analysis_options& options);

    void set_heart_rate_options(const heart_rate_options& options)
    {
        d_frames.rate().set_options(options);
    }

    //! Samples that stand in for missing audio. Call it before they come.
    void note_lost(const span& run);
    void push(const float* samples, size_t count, bool at_end, engine_results& results);
    //! For an external method: what it made of `prepared`. `noise` is null if it has none.
    void push_parts(
        const float* heart, const float* noise, size_t count, bool at_end, engine_results& results);

private:
    void push_piece(const float* samples, size_t count, bool at_end, engine_results& results);
    void pass_lost_on(const span& run);
    void deliver(bool at_end, engine_results& results);

    double d_ratio;
    bool d_external, d_with_noise;
    //! Whether what lies above the analysis rate's reach is noise, and not lung sound.
    bool d_rest_is_noise;
    conditioner d_conditioner;
    resampler d_down;
    std::vector<resampler> d_up;
    frame_path d_frames;
    breathing_stream d_breathing;
    fifo<span> d_announced, d_invalid, d_clipped;
    fifo<float> d_conditioned, d_breath, d_pulse;
    uint64_t d_length = 0;
    //! The whole, the heart and a second part: at 8 kHz, and at the input's rate.
    fifo<float> d_analysed[3], d_heard[3];
};

} // namespace gr::cardiosep::kernels
