#include "binding.h"
#include "engine/guide_file.h"
#include "kernels/guide/guide_network.h"
#include "kernels/murmur/murmur_stream.h"
#include "kernels/spectra/conditioner.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::kernels;

namespace {

using samples = dense_array<float>;

std::vector<float> conditioned(const samples& audio, flawed_runs& flawed)
{
    std::vector<float> sound(audio.size());
    conditioner(guide_sample_rate).process(audio.data(), sound.size(), sound.data(), flawed);
    return sound;
}

fifo<cardiac_states> states_of(const std::vector<float>& sound)
{
    constexpr size_t piece = 48 * guide_hop;
    static const auto model = load_guide("");
    stft_analyzer stft(guide_fft_size, guide_hop);
    guide_network guide(model);
    fifo<bin> frames;
    guide_answers answers;
    for (size_t at = 0; at < sound.size(); at += piece) {
        stft.push(sound.data() + at, std::min(piece, sound.size() - at), frames);
        if (at + piece >= sound.size())
            stft.finish(frames);
        guide.push(frames.data(), frames.size() / guide.frame_bins, answers);
        frames.clear();
        answers.heart_masks.clear();
    }
    guide.finish(answers);
    return answers.states;
}

//! The guide hears `audio`, in which NaN is lost, and the stream itself `heard`. Both are at 8 kHz.
void feed(cycle_stream& stream, const samples& audio, const samples& heard)
{
    flawed_runs flawed, ignored;
    const fifo<cardiac_states> states = states_of(conditioned(audio, flawed));
    for (; !flawed.invalid.empty(); flawed.invalid.pop(1))
        stream.lost.note(flawed.invalid[0].scaled(1.0 / guide_hop));
    stream.push_states(states.data(), states.size());
    stream.push_audio(conditioned(heard, ignored).data(), heard.size());
    stream.end_states();
    stream.end_audio();
}

//! For training: the final typical cycle's levels, and its cycles' marks in seconds; or None.
py::object last_typical_cycle(const samples& audio, const samples& heard)
{
    cycle_stream stream;
    feed(stream, audio, heard);
    cycle_reading reading{};
    while (stream.next(reading) && !reading.is_final) {
    }
    if (reading.reason)
        return py::none();
    const typical_cycle& typical = reading.typical;
    std::vector<std::array<double, 3>> marks;
    constexpr double rate = band_powers::frame_rate;
    for (const cycle_marks& each : stream.latest_cycles())
        marks.push_back({each.s1 / rate, each.s2 / rate, each.next_s1 / rate});
    const cycle_levels planes[] = {
        typical.lower, typical.middle, typical.upper, typical.contrast, typical.quiet_contrast};
    return py::make_tuple(
        py::array_t<float>({std::size(planes), cycle_cells, murmur_bands}, planes[0][0].data()),
        marks);
}

//! For cross-validation: the messages that these weights would give.
py::list murmur_events(const samples& audio, const samples& heard, const std::string& weights)
{
    const murmur_model model(weights);
    murmur_stream stream(guide_sample_rate, model);
    feed(stream, audio, heard);
    std::vector<finding> findings;
    stream.read(findings);
    return events_of(findings);
}

const binding murmur_kernels([](py::module&, py::module& kernels) {
    kernels.def("last_typical_cycle", &last_typical_cycle, "audio"_a, "heard"_a);
    kernels.def("murmur_events", &murmur_events, "audio"_a, "heard"_a, "weights"_a);
});

} // namespace
