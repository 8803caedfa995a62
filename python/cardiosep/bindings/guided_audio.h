#pragma once

#include "binding.h"
#include "engine/guide_file.h"
#include "kernels/guide/guide_network.h"
#include "kernels/spectra/conditioner.h"

namespace gr::cardiosep::kernels {

//! A whole recording at 8 kHz, as the engine's guide hears it. NaN is lost audio.
struct guided_audio {
    explicit guided_audio(const dense_array<float>& audio)
    {
        static const auto model = load_guide("");
        const std::vector<float> sound = conditioned(audio, flawed);
        stft_analyzer stft(guide_fft_size, guide_hop);
        stft.push(sound.data(), sound.size(), frames);
        stft.finish(frames);
        guide_network guide(model);
        answers.with_noise = true;
        guide.push(frames.data(), frames.size() / guide.frame_bins, answers);
        guide.finish(answers);
    }

    static std::vector<float> conditioned(const dense_array<float>& audio, flawed_runs& flawed)
    {
        std::vector<float> sound(audio.size());
        conditioner(guide_sample_rate).process(audio.data(), sound.size(), sound.data(), flawed);
        return sound;
    }

    //! In frames.
    void note_losses(span_list& lost) const
    {
        for (size_t index = 0; index < flawed.invalid.size(); index++)
            lost.note(flawed.invalid[index].scaled(1.0 / guide_hop));
    }

    flawed_runs flawed;
    fifo<bin> frames;
    guide_answers answers;
};

} // namespace gr::cardiosep::kernels
