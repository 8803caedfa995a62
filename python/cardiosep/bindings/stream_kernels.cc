#include "binding.h"
#include "engine/engine.h"
#include "engine/guide_file.h"
#include "kernels/listening/earpiece.h"
#include "lapack/lapack_backend.h"

using namespace gr::cardiosep::kernels;
namespace ours = gr::cardiosep;

namespace {

using audio = dense_array<float>;

audio moved(fifo<float>& samples)
{
    audio copy(samples.size());
    std::copy_n(samples.data(), samples.size(), copy.mutable_data());
    samples.clear();
    return copy;
}

//! An engine with the single blocks' defaults, and the results that Python has yet to take.
struct bound_engine {
    bound_engine(double sample_rate,
                 const std::string& method,
                 int hop,
                 bool with_noise,
                 bool guided_beats,
                 bool learned_breathing,
                 const py::object& weights)
    {
        options.method = method == "guided"    ? separation::guided
                         : method == "rolloff" ? separation::rolloff
                                               : separation::external;
        options.with_noise = with_noise;
        options.guided_beats = guided_beats;
        if (guided_beats || options.method == separation::guided)
            options.guide = ours::load_guide(weights_path(weights));
        options.splitter.hop = hop;
        options.heart_rate.hop = hop;
        options.breathing.method = learned_breathing ? "learned" : "envelope";
        options.backend = &lapack_backend();
        running.emplace(sample_rate, options);
    }

    void set_heart_rate(double min_bpm, double max_bpm, double min_confidence)
    {
        ours::heart_rate_options changed = options.heart_rate;
        changed.min_bpm = min_bpm;
        changed.max_bpm = max_bpm;
        changed.min_confidence = min_confidence;
        changed.min_periodicity = min_confidence;
        changed.check();
        running->set_heart_rate_options(changed);
    }

    void push(const audio& samples, bool last)
    {
        const py::gil_scoped_release computing;
        results.analysed_heart.clear();
        running->push(samples.data(), samples.size(), last, results);
    }

    void push_parts(const audio& heart, const audio& noise, bool last)
    {
        if (options.with_noise && noise.size() != heart.size())
            throw std::invalid_argument("the heart and the noise differ in length");
        const py::gil_scoped_release computing;
        running->push_parts(heart.data(), noise.data(), heart.size(), last, results);
    }

    py::tuple take()
    {
        py::list events;
        for (; !results.findings.empty(); results.findings.pop(1)) {
            py::dict event;
            results.findings[0].each_entry(entries{event});
            events.append(event);
        }
        return py::make_tuple(
            moved(results.heart), moved(results.lung), moved(results.noise), events);
    }

    analysis_options options{};
    std::optional<engine> running;
    engine_results results;
};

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
    py::class_<bound_engine>(kernels, "engine", "The C++ half of gnuradio.cardiosep.engine.")
        .def(py::init<double, std::string, int, bool, bool, bool, py::object>())
        .def("set_heart_rate", &bound_engine::set_heart_rate)
        .def("note_lost",
             [](bound_engine& self, uint64_t first, uint64_t length) {
                 self.running->note_lost({first, length});
             })
        .def("push", &bound_engine::push)
        .def("push_parts", &bound_engine::push_parts)
        .def("take", &bound_engine::take)
        .def("take_prepared", [](bound_engine& self) { return moved(self.results.prepared); })
        .def("take_analysed_heart",
             [](bound_engine& self) { return moved(self.results.analysed_heart); })
        .def("look_ahead",
             [](const bound_engine& self) { return self.options.guide->look_ahead(); });

    py::class_<resampler>(kernels, "resampler", "Changes the sample rate of finite samples.")
        .def(py::init<double, double>(), "input_rate"_a, "output_rate"_a)
        .def(
            "process",
            [](resampler& self, const audio& samples, bool last) {
                fifo<float> out;
                self.push(samples.data(), samples.size(), out);
                if (last)
                    self.finish(out);
                return moved(out);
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
