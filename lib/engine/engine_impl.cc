#include "engine_impl.h"

#include "kernels/spectra/residual.h"

namespace gr::cardiosep {

std::unique_ptr<engine> engine::make(double sample_rate, const engine_options& options)
{
    return std::make_unique<kernels::engine_impl>(sample_rate, options);
}

} // namespace gr::cardiosep

namespace gr::cardiosep::kernels {

namespace {

constexpr double analysis_rate = guide_sample_rate;
constexpr size_t piece_samples = 256 * guide_hop; // at that rate: a batch of the guide's
constexpr size_t slice_samples = 16384;           // of a piece; the buffers then stay in cache
constexpr size_t pieces_read = 3;                 // at a time
constexpr uint64_t endless = uint64_t(1) << 52;   // samples; sums and doubles hold this exactly

void append(std::vector<float>& sound, const float* samples, size_t count)
{
    sound.insert(sound.end(), samples, samples + count);
}

void refuse_after_the_end(bool has_ended)
{
    if (has_ended)
        throw std::logic_error("the stream has ended: make a new engine for more samples");
}

} // namespace

engine_impl::engine_impl(double sample_rate,
                         const engine_options& options,
                         const host_services& host)
    : d_sample_rate(shared_parameters::sample_rate.checked(sample_rate)),
      d_ratio(analysis_rate / sample_rate), d_host_separates(host.separates),
      d_with_noise(options.noise),
      d_rest_is_noise(d_with_noise && !d_host_separates && d_ratio < 1), d_conditioner(sample_rate),
      d_down(sample_rate, analysis_rate), d_frames(sample_rate, options, host),
      d_observer(host.observer)
{
    for (int part = 0; part < 1 + d_with_noise; part++)
        d_up.emplace_back(analysis_rate, sample_rate);
    for (const reading& row : readings())
        if (auto kernel = row.make_kernel ? row.make_kernel(options) : nullptr)
            d_kernels.push_back(std::move(kernel));
}

void engine_impl::note_lost(uint64_t first, uint64_t count)
{
    const span run{std::min(first, endless), std::min(count, endless)};
    if (run.first < d_length && run.first + run.length <= d_length)
        throw std::logic_error("those samples have been processed: note a loss before it comes");
    d_conditioner.note_lost(run);
    insert_in_order(d_announced, run);
}

void engine_impl::note_break(uint64_t first, uint64_t count)
{
    if (first < d_length)
        throw std::logic_error("those samples have been processed: note a break before it comes");
    const span gap{std::clamp(first, std::min(d_stretch_start, endless), endless),
                   std::min(count, endless)};
    d_stretch_start = gap.first + gap.length;
    if (count > 0)
        note_lost(gap.first, gap.length);
    d_summary.note_break(gap.first / d_sample_rate, d_stretch_start / d_sample_rate);
    const span run = as_break(gap), analysed = run.scaled(d_ratio);
    d_conditioner.note_break(run);
    d_frames.note_break(analysed);
    for (const auto& kernel : d_kernels)
        kernel->note_break(analysed.first, analysed.length);
}

void engine_impl::pass_lost_on(const span& run)
{
    const span analysed = run.scaled(d_ratio);
    d_frames.note_lost(analysed);
    for (const auto& kernel : d_kernels)
        kernel->note_lost(analysed.first, analysed.length);
}

const engine::output& engine_impl::process(const float* samples, size_t count, bool last)
{
    refuse_after_the_end(d_input_has_ended);
    d_input_has_ended = last;
    for (auto* sound :
         {&d_output.heart, &d_output.lung, &d_output.noise, &d_prepared, &d_analysed_heart})
        sound->clear();
    d_output.findings.clear();
    for (auto* sound : {&d_output.heart, &d_output.lung})
        if (sound->capacity() == 0)
            sound->reserve(count + count / 8);
    const size_t piece = piece_samples / d_ratio;
    for (size_t done = 1; count > piece; count -= piece, samples += piece, done++)
        process_piece(samples, piece, done % pieces_read == 0, false);
    process_piece(samples, count, true, last);
    return conclude(0);
}

const engine::output& engine_impl::conclude(size_t first_new_finding)
{
    for (size_t index = first_new_finding; index < d_output.findings.size(); index++) {
        blame_zeros(d_output.findings[index], d_conditioner.zeros().until_s());
        d_summary.add(d_output.findings[index]);
    }
    return d_output;
}

summary engine_impl::summarise() const
{
    return d_summary.result(d_length / d_sample_rate, input_warnings());
}

void engine_impl::process_piece(const float* samples, size_t count, bool reads, bool last)
{
    fifo<float>& audio = d_analysed[0];
    const size_t waiting = audio.size();
    for (size_t first = 0; first < count; first += slice_samples) {
        const size_t length = std::min(count - first, slice_samples);
        push_audio(samples + first, length, d_heard[0]);
        d_conditioner.process(samples + first, length, d_conditioned.grow(length), d_flawed);
        d_down.push(d_conditioned.data(), length, audio);
        d_conditioned.clear();
    }
    auto& [invalid, clipped, trace] = d_flawed;
    d_length += count;
    // Both kinds of loss go on in the order of their starts.
    while (!invalid.empty() || (!d_announced.empty() && d_announced[0].first < d_length)) {
        const bool invalid_first =
            d_announced.empty() || (!invalid.empty() && invalid[0].first < d_announced[0].first);
        fifo<span>& runs = invalid_first ? invalid : d_announced;
        pass_lost_on(runs[0]);
        runs.pop(1);
    }
    for (; !clipped.empty(); clipped.pop(1))
        d_frames.note_clipped(clipped[0].scaled(d_ratio));
    for (; !trace.empty(); trace.pop(1)) {
        const span analysed = trace[0].scaled(d_ratio);
        d_frames.note_trace(analysed);
        for (const auto& kernel : d_kernels)
            kernel->note_trace(analysed.first, analysed.length);
    }

    if (last)
        d_down.finish(audio);
    const float* const fresh = audio.data() + waiting;
    count = audio.size() - waiting;
    d_frames.push(fresh, count, last, d_analysed[1], d_analysed[2], d_output.findings);
    if (reads)
        d_frames.read(last, d_output.findings);
    if (d_host_separates)
        append(d_prepared, fresh, count);
    else
        deliver(last);
}

const engine::output&
engine_impl::process_parts(const float* heart, const float* noise, size_t count, bool last)
{
    refuse_after_the_end(d_parts_have_ended || !d_host_separates);
    if (d_with_noise && !noise && count > 0)
        throw std::invalid_argument("the noise is missing");
    d_parts_have_ended = last;
    const size_t earlier_findings = d_output.findings.size();
    push_audio(heart, count, d_analysed[1]);
    if (d_with_noise)
        push_audio(noise, count, d_analysed[2]);
    d_frames.push_heart(heart, count, last, d_output.findings);
    deliver(last);
    return conclude(earlier_findings);
}

void engine_impl::deliver(bool last)
{
    const size_t streams = 2 + d_with_noise;
    size_t ready = take_parts_away(d_analysed, streams, last);
    const auto& [lung, heart, noise] = d_analysed;
    append(d_analysed_heart, heart.data(), ready);
    const separated_audio separated{heart.data(), lung.data(), ready, last};
    for (const auto& kernel : d_kernels)
        kernel->process(separated, d_output.findings);
    if (d_observer)
        d_observer->process(separated, d_output.findings);

    const fifo<float>* const parts[] = {&heart, d_rest_is_noise ? &lung : &noise};
    const size_t slice = slice_samples * d_ratio;
    for (size_t first = 0; first < ready; first += slice) {
        for (size_t part = 0; part < d_up.size(); part++)
            d_up[part].push(
                parts[part]->data() + first, std::min(ready - first, slice), d_heard[1 + part]);
        hand_out(false);
    }
    for (fifo<float>& stream : d_analysed)
        stream.pop(ready);
    for (size_t part = 0; last && part < d_up.size(); part++)
        d_up[part].finish(d_heard[1 + part]);
    hand_out(last);
}

void engine_impl::hand_out(bool last)
{
    const size_t streams = 2 + d_with_noise, ready = take_parts_away(d_heard, streams, last);
    std::vector<float>* outputs[] = {&d_output.lung, &d_output.heart, &d_output.noise};
    if (d_rest_is_noise)
        std::swap(outputs[0], outputs[2]);
    for (size_t stream = 0; stream < streams; stream++) {
        append(*outputs[stream], d_heard[stream].data(), ready);
        d_heard[stream].pop(ready);
    }
}

} // namespace gr::cardiosep::kernels
