#pragma once

#include "kernels/guide/guide_network.h"
#include "kernels/heart/beat_stream.h"
#include "kernels/heart/rate_stream.h"
#include "kernels/lung_sounds/lung_stream.h"
#include "kernels/murmur/murmur_stream.h"
#include "kernels/nmf/frame_splitter.h"

#include <cardiosep/readings.h>

namespace gr::cardiosep::kernels {

//! What a host brings of its own.
struct host_services {
    bool separates = false; //!< it has a method of its own, in place of the options'
    const nmf_backend* backend = &plain_backend;
    //! It is shown the separated sounds at 8 kHz, and must outlive the engine.
    reading_kernel* observer = nullptr;
};

//! The part of the analysis that works on frames of 8 kHz audio: masks, and all that is read with
//! the guide's help.
class frame_path
{
public:
    //! `source_rate` is the audio's before it was brought to 8 kHz.
    frame_path(double source_rate, const engine_options& options, const host_services& host);

    void set_limits(const rate_limits& limits) { d_rate.set_options(rate_options(limits)); }
    //! The longest that a sample waits for its parts, unless the host separates them.
    double delay_s() const { return d_delay_s; }

    //! All are in samples, and must come before them.
    void note_lost(const span& run);
    void note_break(const span& run);
    void note_clipped(const span& run);
    void note_trace(const span& run);

    //! Appends the heart sound and the noise that are ready, unless the method is external.
    void push(const float* audio,
              size_t count,
              bool at_end,
              fifo<float>& heart,
              fifo<float>& noise,
              std::vector<finding>& findings);
    //! Appends the findings that are due. Once for several pushes is quicker, since its tables and
    //! networks then stay in the cache.
    void read(bool at_end, std::vector<finding>& findings);
    //! For an external method: the heart sound that it made of the audio.
    void push_heart(const float* heart, size_t count, bool at_end, std::vector<finding>& findings);

private:
    enum class separation { guided, rolloff, external };

    static separation method_of(const engine_options& options, const host_services& host);
    heart_rate_options rate_options(const rate_limits& limits) const;
    void read_rate(bool at_end, std::vector<finding>& findings);
    void run_guide(const bin* bins, size_t count, bool at_end, std::vector<finding>& findings);
    void time_beats_by(const float* audio, size_t count);
    void end_streams();
    template <typename Visit>
    void each_follower(Visit visit);
    void restore(stft_synthesizer& inverse, fifo<bin>& frames, bool at_end, fifo<float>& audio);

    separation d_method;
    frame_grid d_grid;
    double d_delay_s = 0;
    stft_analyzer d_stft;
    std::optional<stft_analyzer> d_guide_stft; // where the method's frames are not the guide's
    std::optional<guide_network> d_guide;
    std::optional<frame_splitter> d_splitter;
    std::optional<stft_synthesizer> d_heart_audio, d_noise_audio;
    std::optional<beat_stream> d_beats;
    std::optional<murmur_stream> d_murmur;
    std::optional<lung_stream> d_lungs;
    rate_stream d_rate;
    guide_answers d_answers;
    fifo<bin> d_frames, d_guide_frames, d_heart_frames, d_noise_frames;
};

} // namespace gr::cardiosep::kernels
