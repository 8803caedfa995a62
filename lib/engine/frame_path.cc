#include "frame_path.h"

#include "guide_file.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr int published_hop = 256; // Muñoz-Montoro et al.'s frames overlap by half
constexpr size_t lung_slice = 48 * guide_network::frame_bins; // its queues then stay in cache

void transform(
    stft_analyzer& stft, const float* audio, size_t count, bool at_end, fifo<bin>& frames)
{
    stft.push(audio, count, frames);
    if (at_end)
        stft.finish(frames);
}

} // namespace

frame_path::frame_path(double source_rate, const engine_options& options, const host_services& host)
    : d_method(method_of(options, host)),
      d_grid(guide_fft_size, d_method == separation::guided ? guide_hop : published_hop),
      d_stft(d_grid.fft_size, d_grid.hop),
      d_rate(rate_options(options.limits), d_method == separation::guided)
{
    const bool guided = d_method == separation::guided,
               finds_beats = options.beats.value() == "guided";
    if (options.noise && d_method == separation::rolloff)
        throw std::invalid_argument("noise cannot be separated by rolloff; the default method can");
    const auto model =
        guided || finds_beats || options.describe ? load_guide(options.weights) : nullptr;
    if (model)
        d_guide.emplace(model);
    if (finds_beats)
        d_beats.emplace(beat_options::declared::min_confidence, guide_sample_rate);
    if (options.describe) {
        d_murmur.emplace(source_rate);
        d_lungs.emplace(model->models_noise, source_rate);
        d_answers.with_noise = model->models_noise;
    }
    if (model && !guided)
        d_guide_stft.emplace(guide_fft_size, guide_hop);
    if (d_method == separation::external)
        return;

    splitter_options splitting;
    splitting.hop = d_grid.hop;
    d_splitter.emplace(splitting, guided, *host.backend);
    d_heart_audio.emplace(d_grid.fft_size, d_grid.hop);
    const size_t frames_in_a_step = splitting.step_s * guide_sample_rate / d_grid.hop;
    const size_t frames_waited_for = guided ? model->look_ahead() : frames_in_a_step - 1;
    d_delay_s = double(d_grid.fft_size + frames_waited_for * d_grid.hop) / guide_sample_rate;
    if (options.noise) {
        model->require_noise();
        d_answers.with_noise = true;
        d_noise_audio.emplace(d_grid.fft_size, d_grid.hop);
    }
}

frame_path::separation frame_path::method_of(const engine_options& options,
                                             const host_services& host)
{
    if (host.separates)
        return separation::external;
    return options.method.value() == "guided" ? separation::guided : separation::rolloff;
}

heart_rate_options frame_path::rate_options(const rate_limits& limits) const
{
    heart_rate_options options;
    options.hop = d_grid.hop;
    if (d_method != separation::guided) {
        options.min_bpm = rate_limits::declared::min_bpm.usual;
        options.max_bpm = rate_limits::declared::max_bpm.usual;
        options.min_confidence = rate_limits::declared::min_confidence.usual;
    }
    options.min_bpm = limits.min_bpm.value_or(options.min_bpm);
    options.max_bpm = limits.max_bpm.value_or(options.max_bpm);
    options.min_confidence = limits.min_confidence.value_or(options.min_confidence);
    options.min_periodicity = options.min_confidence.value();
    options.check();
    return options;
}

void frame_path::read_rate(bool at_end, std::vector<finding>& findings)
{
    d_rate.set_length(d_stft.length());
    if (at_end)
        d_rate.finish(findings);
    else
        d_rate.read(findings);
}

//! Those that work on the guide's frames.
template <typename Visit>
void frame_path::each_follower(Visit visit)
{
    if (d_beats)
        visit(*d_beats);
    if (d_murmur)
        visit(*d_murmur);
    if (d_lungs)
        visit(*d_lungs);
}

void frame_path::note_lost(const span& run)
{
    d_rate.lost.note(run.scaled(1.0 / d_grid.hop));
    each_follower([&](auto& stream) { stream.lost.note(run.scaled(1.0 / guide_hop)); });
}

void frame_path::note_break(const span& run)
{
    const span frames = run.scaled(1.0 / d_grid.hop), guide_frames = run.scaled(1.0 / guide_hop);
    d_rate.breaks.note(frames);
    if (d_splitter)
        d_splitter->note_break(frames);
    if (d_guide)
        d_guide->note_break(guide_frames);
    each_follower([&](auto& stream) { stream.breaks.note(guide_frames); });
}

void frame_path::note_clipped(const span& run)
{
    d_rate.clipped.note(run.scaled(1.0 / d_grid.hop));
}

void frame_path::note_trace(const span& run)
{
    d_rate.traces.note(run.scaled(1.0 / d_grid.hop));
    each_follower([&](auto& stream) { stream.traces.note(run.scaled(1.0 / guide_hop)); });
}

void frame_path::push(const float* audio,
                      size_t count,
                      bool at_end,
                      fifo<float>& heart,
                      fifo<float>& noise,
                      std::vector<finding>& findings)
{
    if (d_guide_stft) {
        transform(*d_guide_stft, audio, count, at_end, d_guide_frames);
        run_guide(d_guide_frames.data(), d_guide_frames.size(), at_end, findings);
        d_guide_frames.clear();
        d_answers.heart_masks.clear();
        // Another method's heart sound may come too late, so the beats are timed by the input.
        time_beats_by(audio, count);
    }
    if (d_murmur)
        d_murmur->push_audio(audio, count);
    if (d_method == separation::external)
        return;

    const size_t waiting = d_frames.size();
    transform(d_stft, audio, count, at_end, d_frames);
    splitter_inputs inputs{d_frames, nullptr, d_noise_audio ? &d_answers.noise_masks : nullptr};
    if (d_method == separation::guided) {
        run_guide(d_frames.data() + waiting, d_frames.size() - waiting, at_end, findings);
        inputs.heart_masks = &d_answers.heart_masks;
    }
    d_splitter->split(inputs, at_end, d_heart_frames, nullptr, d_noise_frames);
    d_rate.push_frames(d_heart_frames.data(), d_heart_frames.size() / d_grid.bins());
    const size_t earlier = heart.size();
    restore(*d_heart_audio, d_heart_frames, at_end, heart);
    if (d_method == separation::guided)
        time_beats_by(heart.data() + earlier, heart.size() - earlier);
    if (d_noise_audio)
        restore(*d_noise_audio, d_noise_frames, at_end, noise);
}

void frame_path::push_heart(const float* heart,
                            size_t count,
                            bool at_end,
                            std::vector<finding>& findings)
{
    transform(d_stft, heart, count, at_end, d_heart_frames);
    d_rate.push_frames(d_heart_frames.data(), d_heart_frames.size() / d_grid.bins());
    d_heart_frames.clear();
    read_rate(at_end, findings);
}

void frame_path::run_guide(const bin* bins,
                           size_t count,
                           bool at_end,
                           std::vector<finding>& findings)
{
    constexpr size_t frame_bins = guide_network::frame_bins;
    fifo<float>& heart_masks = d_answers.heart_masks;
    fifo<float>& noise_masks = d_answers.noise_masks;
    const size_t earlier_heart = heart_masks.size(), earlier_noise = noise_masks.size();
    d_guide->push(bins, count / frame_bins, d_answers);
    if (at_end)
        d_guide->finish(d_answers);
    const size_t answered = heart_masks.size() - earlier_heart;
    for (size_t first = 0; d_lungs && first < std::max(count, answered); first += lung_slice) {
        const auto slice = [=](size_t values) {
            return std::min(values - std::min(first, values), lung_slice) / frame_bins;
        };
        if (const size_t frames = slice(count))
            d_lungs->push_frames(bins + first, frames);
        if (const size_t frames = slice(answered)) {
            d_lungs->push_heart_masks(&heart_masks[earlier_heart + first], frames);
            if (d_answers.with_noise)
                d_lungs->push_noise_masks(&noise_masks[earlier_noise + first], frames);
        }
        if (!at_end)
            d_lungs->take_in(findings);
    }
    if (!d_noise_audio)
        noise_masks.clear();
    fifo<cardiac_states>& states = d_answers.states;
    if (d_method == separation::guided)
        d_rate.push_states(states.data(), states.size());
    if (d_beats)
        d_beats->push_states(states.data(), states.size());
    if (d_murmur)
        d_murmur->push_states(states.data(), states.size());
    states.clear();
}

void frame_path::time_beats_by(const float* audio, size_t count)
{
    if (d_beats)
        d_beats->push_audio(audio, count);
}

void frame_path::read(bool at_end, std::vector<finding>& findings)
{
    if (at_end)
        end_streams();
    if (d_beats)
        d_beats->read(findings);
    if (d_murmur)
        d_murmur->read(findings);
    if (d_lungs)
        at_end ? d_lungs->finish(findings) : d_lungs->read(findings);
    if (d_method != separation::external)
        read_rate(at_end, findings);
}

void frame_path::end_streams()
{
    const uint64_t length = (d_guide_stft ? *d_guide_stft : d_stft).length();
    if (d_beats) {
        d_beats->set_length(length);
        d_beats->end_states();
        d_beats->end_audio();
    }
    if (d_murmur) {
        d_murmur->end_states();
        d_murmur->end_audio();
    }
    if (d_lungs)
        d_lungs->set_length(length);
}

void frame_path::restore(stft_synthesizer& inverse,
                         fifo<bin>& frames,
                         bool at_end,
                         fifo<float>& audio)
{
    for (; !frames.empty(); frames.pop(d_grid.bins()))
        inverse.push(frames.data(), d_stft.length(), audio);
    if (at_end)
        inverse.finish(d_stft.length(), audio);
}

} // namespace gr::cardiosep::kernels
