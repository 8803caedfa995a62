#include "engine.h"

#include "kernels/spectra/residual.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr double analysis_rate = guide_sample_rate;
constexpr size_t piece_samples = 48 * guide_hop; // at that rate; the buffers then stay in cache

} // namespace

engine::engine(double sample_rate, const analysis_options& options)
    : d_ratio(analysis_rate / shared_parameters::sample_rate.checked(sample_rate)),
      d_external(options.method == separation::external), d_with_noise(options.with_noise),
      d_rest_is_noise(d_with_noise && !d_external && d_ratio < 1), d_conditioner(sample_rate),
      d_down(sample_rate, analysis_rate), d_frames(options), d_breathing(options.breathing)
{
    for (int part = 0; part < 1 + d_with_noise; part++)
        d_up.emplace_back(analysis_rate, sample_rate);
}

void engine::note_lost(const span& run)
{
    d_conditioner.note_lost(run);
    d_announced.push(run);
}

void engine::pass_lost_on(const span& run)
{
    d_frames.note_lost(run.scaled(d_ratio));
    d_breathing.steps.lost.note(run.scaled(d_ratio));
}

void engine::push(const float* samples, size_t count, bool at_end, engine_results& results)
{
    const size_t piece = piece_samples / d_ratio;
    for (; count > piece; count -= piece, samples += piece)
        push_piece(samples, piece, false, results);
    push_piece(samples, count, at_end, results);
}

void engine::push_piece(const float* samples, size_t count, bool at_end, engine_results& results)
{
    push_audio(samples, count, d_heard[0]);
    d_conditioner.process(samples, count, d_conditioned.grow(count), d_invalid, d_clipped);
    d_length += count;
    // Both kinds of loss go on in the order of their starts.
    while (!d_invalid.empty() || (!d_announced.empty() && d_announced[0].first < d_length)) {
        const bool invalid_first =
            d_announced.empty() ||
            (!d_invalid.empty() && d_invalid[0].first < d_announced[0].first);
        fifo<span>& runs = invalid_first ? d_invalid : d_announced;
        pass_lost_on(runs[0]);
        runs.pop(1);
    }
    for (; !d_clipped.empty(); d_clipped.pop(1))
        d_frames.note_clipped(d_clipped[0].scaled(d_ratio));

    fifo<float>& audio = d_analysed[0];
    const size_t waiting = audio.size();
    d_down.push(d_conditioned.data(), count, audio);
    d_conditioned.clear();
    if (at_end)
        d_down.finish(audio);
    const float* const fresh = audio.data() + waiting;
    count = audio.size() - waiting;
    d_frames.push(fresh, count, at_end, d_analysed[1], d_analysed[2], results.findings);
    if (d_external)
        results.prepared.push(fresh, count);
    else
        deliver(at_end, results);
}

void engine::push_parts(
    const float* heart, const float* noise, size_t count, bool at_end, engine_results& results)
{
    push_audio(heart, count, d_analysed[1]);
    if (d_with_noise)
        push_audio(noise, count, d_analysed[2]);
    d_frames.push_heart(heart, count, at_end, results.findings);
    deliver(at_end, results);
}

void engine::deliver(bool at_end, engine_results& results)
{
    const size_t streams = 2 + d_with_noise;
    size_t ready = take_parts_away(d_analysed, streams, at_end);
    const auto& [lung, heart, noise] = d_analysed;
    d_breath.push(lung.data(), ready);
    d_pulse.push(heart.data(), ready);
    results.analysed_heart.push(heart.data(), ready);
    d_breathing.read(d_breath, &d_pulse, results.findings);
    if (at_end)
        d_breathing.finish(d_breath, results.findings);

    const fifo<float>* const parts[] = {&heart, d_rest_is_noise ? &lung : &noise};
    for (size_t part = 0; part < d_up.size(); part++) {
        d_up[part].push(parts[part]->data(), ready, d_heard[1 + part]);
        if (at_end)
            d_up[part].finish(d_heard[1 + part]);
    }
    for (fifo<float>& stream : d_analysed)
        stream.pop(ready);

    ready = take_parts_away(d_heard, streams, at_end);
    fifo<float>* outputs[] = {&results.lung, &results.heart, &results.noise};
    if (d_rest_is_noise)
        std::swap(outputs[0], outputs[2]);
    for (size_t stream = 0; stream < streams; stream++) {
        outputs[stream]->push(d_heard[stream].data(), ready);
        d_heard[stream].pop(ready);
    }
}

} // namespace gr::cardiosep::kernels
