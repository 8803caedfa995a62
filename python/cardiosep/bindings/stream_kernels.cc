#include "binding.h"
#include "kernels/breathing/breathing_stream.h"
#include "kernels/listening/earpiece.h"
#include "kernels/spectra/resampler.h"

using namespace gr::cardiosep::kernels;

namespace {

using audio = dense_array<float>;

//! A row for each step: the bands' levels, then the bursts. Training reads these.
py::array_t<float> steps_of(const audio& lung, const audio& pulse)
{
    breath_steps steps;
    fifo<float> rows;
    for (size_t at = 0; at + steps.hop <= size_t(std::min(lung.size(), pulse.size()));
         at += steps.hop)
        if (const breath_step* const step = steps.push(lung.data() + at, pulse.data() + at)) {
            rows.push(step->level.data(), step->level.size());
            rows.push(step->burst.data(), step->burst.size());
        }
    const size_t width = breath_bands + breath_frames_per_step;
    return py::array_t<float>({rows.size() / width, width}, rows.data());
}

//! What a breathing model makes of such rows: a rate, or NaN, for each second and then for all.
std::vector<double>
breathing_rates(const dense_array<float>& rows, const std::string& weights, double min_confidence)
{
    if (rows.ndim() != 2 || size_t(rows.shape(1)) != breath_bands + breath_frames_per_step)
        throw std::invalid_argument("rows must be as breath_steps gives them");
    const breath_model model(weights);
    breathing_tracker tracker(&model, min_confidence);
    std::vector<double> rates;
    const auto keep = [&](const rate_reading& reading) {
        rates.push_back(reading.reason ? NAN : reading.bpm);
    };
    for (py::ssize_t t = 0; t < rows.shape(0); t++) {
        breath_step step;
        std::copy_n(rows.data(t, 0), step.level.size(), step.level.begin());
        std::copy_n(rows.data(t, breath_bands), step.burst.size(), step.burst.begin());
        tracker.push(step);
        // A second ends when its last step still waits for one frame.
        if (t % breath_steps_per_second == breath_steps_per_second - 2)
            keep(tracker.end_second());
    }
    keep(tracker.overall());
    return rates;
}

const binding stream_kernels([](py::module&, py::module& kernels) {
    py::class_<resampler>(kernels, "resampler", "Changes the sample rate of finite samples.")
        .def(py::init<double, double>(), "input_rate"_a, "output_rate"_a)
        .def(
            "process",
            [](resampler& self, const audio& samples, bool last) {
                fifo<float> out;
                self.push(samples.data(), samples.size(), out);
                if (last)
                    self.finish(out);
                return audio(out.size(), out.data());
            },
            "samples"_a,
            "last"_a = false);

    py::class_<earpiece>(kernels, "earpiece", "Levels, limits and shifts finite samples.")
        .def(py::init<double, double>(), "sample_rate"_a, "shift_hz"_a)
        .def("process", [](earpiece& self, const audio& samples) {
            audio out(samples.size());
            self.process(samples.data(), samples.size(), out.mutable_data());
            return out;
        });

    kernels.def("breath_steps", &steps_of, "lung"_a, "pulse"_a);
    kernels.def("breathing_rates", &breathing_rates, "rows"_a, "weights"_a, "min_confidence"_a);
});

} // namespace
