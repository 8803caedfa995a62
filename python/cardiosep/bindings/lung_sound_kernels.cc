#include "guided_audio.h"
#include "kernels/lung_sounds/lung_stream.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::kernels;

namespace {

using samples = dense_array<float>;

void feed(lung_front& front, const samples& audio)
{
    const guided_audio guided(audio);
    const size_t count = guided.frames.size() / guide_network::frame_bins;
    guided.note_losses(front.lost);
    front.push_frames(guided.frames.data(), count);
    front.push_heart_masks(guided.answers.heart_masks.data(), count);
    front.push_noise_masks(guided.answers.noise_masks.data(), count);
}

//! The engine has a frame's tones by plane, and the training by row.
void transpose_tones(lung_step& step, size_t rows, size_t columns)
{
    for (lung_frame& frame : step) {
        const lung_frame given = frame;
        simd::transpose({given.tones[0], columns}, {frame.tones[0], rows}, rows, columns);
    }
}

//! For training: a row of features for each frame of whole steps.
py::array_t<float> lung_frames(const samples& audio)
{
    lung_front front(true);
    feed(front, audio);
    std::vector<lung_step> steps;
    for (lung_front::outcome taken; (taken = front.take_frame()) != lung_front::outcome::starved;)
        if (taken == lung_front::outcome::step)
            transpose_tones(
                steps.emplace_back(front.latest_step()), lung_frame::planes, lung_frame::rows);
    return py::array_t<float>({steps.size() * step_frames, sizeof(lung_frame) / sizeof(float)},
                              reinterpret_cast<const float*>(steps.data()));
}

//! For a test against PyTorch: each step's three logits, from such rows.
py::array_t<float> lung_logits(const samples& frames)
{
    lung_network network(lung_model::built_in());
    lung_step step;
    constexpr size_t values = sizeof step / sizeof(float);
    for (size_t at = 0; at + values <= size_t(frames.size()); at += values) {
        std::memcpy(step.data(), frames.data() + at, sizeof step);
        transpose_tones(step, lung_frame::rows, lung_frame::planes);
        network.push(step);
    }
    fifo<step_opinion> opinions;
    network.read(true, opinions);
    return py::array_t<float>({opinions.size(), size_t(3)},
                              reinterpret_cast<const float*>(opinions.data()));
}

//! For cross-validation: the messages that these weights would give.
py::list lung_events(const samples& audio, const std::string& weights)
{
    const lung_model model(weights);
    lung_stream stream(true, guide_sample_rate, model);
    feed(stream, audio);
    stream.set_length(audio.size());
    std::vector<finding> findings;
    stream.finish(findings);
    return events_of(findings);
}

const binding lung_sound_kernels([](py::module&, py::module& kernels) {
    kernels.def("lung_frames", &lung_frames, "audio"_a);
    kernels.def("lung_logits", &lung_logits, "frames"_a);
    kernels.def("lung_events", &lung_events, "audio"_a, "weights"_a);
});

} // namespace
