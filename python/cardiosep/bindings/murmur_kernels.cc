#include "guided_audio.h"
#include "kernels/murmur/murmur_stream.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::kernels;

namespace {

using samples = dense_array<float>;

//! The guide hears `audio`, in which NaN is lost, and the stream itself `heard`. Both are at 8 kHz.
void feed(cycle_stream& stream, const samples& audio, const samples& heard)
{
    const guided_audio guided(audio);
    guided.note_losses(stream.lost);
    stream.push_states(guided.answers.states.data(), guided.answers.states.size());
    flawed_runs ignored;
    stream.push_audio(guided_audio::conditioned(heard, ignored).data(), heard.size());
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
