#pragma once

#include "kernels/guide/guide_network.h"
#include "kernels/heart/beat_stream.h"
#include "kernels/heart/rate_stream.h"
#include "kernels/nmf/frame_splitter.h"

namespace gr::cardiosep::kernels {

//! Where the heart sound comes from: a guide's masks, the roll-off method, or the caller.
enum class separation { guided, rolloff, external };

struct analysis_options {
    separation method;
    bool with_noise;
    bool guided_beats;
    std::shared_ptr<const guide_model> guide; //!< for the guided method, and for its beats
    splitter_options splitter;                //!< its hop is that of the heart rate's frames too
    heart_rate_options heart_rate;
    breathing_options breathing;
    const nmf_backend* backend = &plain_backend;
};

//! The part of the analysis that works on frames of 8 kHz audio: masks, heart rate and beats.
class frame_path
{
public:
    explicit frame_path(const analysis_options& options);

    //! Both are in samples, and must come before them.
    void note_lost(const span& run);
    void note_clipped(const span& run);

    //! Appends the heart sound and the noise that are ready, unless the method is external.
    void push(const float* audio,
              size_t count,
              bool at_end,
              fifo<float>& heart,
              fifo<float>& noise,
              fifo<finding>& findings);
    //! For an external method: the heart sound that it made of the audio.
    void push_heart(const float* heart, size_t count, bool at_end, fifo<finding>& findings);

    rate_stream& rate() { return d_rate; }

private:
    void run_guide(const bin* bins, size_t count, bool at_end);
    void find_beats(const float* audio, size_t count, bool at_end, fifo<finding>& findings);
    void restore(stft_synthesizer& inverse, fifo<bin>& frames, bool at_end, fifo<float>& audio);

    separation d_method;
    frame_grid d_grid;
    stft_analyzer d_stft;
    std::optional<stft_analyzer> d_guide_stft; // where the method's frames are not the guide's
    std::optional<guide_network> d_guide;
    std::optional<frame_splitter> d_splitter;
    std::optional<stft_synthesizer> d_heart_audio, d_noise_audio;
    std::optional<beat_stream> d_beats;
    rate_stream d_rate;
    guide_answers d_answers;
    fifo<bin> d_frames, d_guide_frames, d_heart_frames, d_noise_frames;
};

} // namespace gr::cardiosep::kernels
