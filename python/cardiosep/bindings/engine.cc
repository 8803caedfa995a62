#include "binding.h"
#include "engine/engine_impl.h"
#include "lapack/lapack_backend.h"

using namespace gr::cardiosep;
using kernels::engine_impl;

namespace {

using audio = dense_array<float>;

audio copy_of(const std::vector<float>& samples)
{
    audio copy(samples.size());
    std::copy(samples.begin(), samples.end(), copy.mutable_data());
    return copy;
}

audio moved(std::vector<float>& samples)
{
    auto held = std::make_unique<std::vector<float>>(std::move(samples));
    const py::capsule owner(held.get(),
                            [](void* each) { delete static_cast<std::vector<float>*>(each); });
    const std::vector<float>& kept = *held.release();
    return audio(kept.size(), kept.data(), owner);
}

py::tuple as_tuple(engine::output& ready)
{
    return py::make_tuple(
        moved(ready.heart), moved(ready.lung), moved(ready.noise), events_of(ready.findings));
}

//! A `method` of None leaves the separation to Python.
engine_impl* make_engine(double sample_rate,
                         const std::optional<std::string>& method,
                         const std::string& beats,
                         const py::object& weights,
                         bool noise,
                         const std::string& breathing,
                         bool describe)
{
    const engine_options options{method.value_or(engine_options::declared::method),
                                 beats,
                                 weights_path(weights),
                                 noise,
                                 breathing,
                                 {},
                                 describe};
    return new engine_impl(sample_rate, options, {!method, &kernels::lapack_backend()});
}

py::tuple process(engine_impl& self, const audio& samples, bool last)
{
    {
        const py::gil_scoped_release computing;
        self.process(samples.data(), samples.size(), last);
    }
    return as_tuple(self.latest());
}

py::tuple process_parts(engine_impl& self, const audio& parts, bool last)
{
    if (parts.ndim() != 2 || parts.shape(0) < 2)
        throw std::invalid_argument("parts must have a row each for heart, lung and any noise");
    const size_t count = parts.shape(1);
    const float* const noise = parts.shape(0) > 2 ? parts.data() + 2 * count : nullptr;
    {
        const py::gil_scoped_release computing;
        self.process_parts(parts.data(), noise, count, last);
    }
    return as_tuple(self.latest());
}

const binding engines([](py::module&, py::module& kernels) {
    using declared = engine_options::declared;
    using limits = rate_limits::declared;
    using limit = std::optional<double>;
    py::class_<engine_impl>(kernels, "engine", "The C++ half of gnuradio.cardiosep.engine.")
        .def(py::init(&make_engine))
        .def("set_limits",
             [](engine_impl& self, limit min_bpm, limit max_bpm, limit min_confidence) {
                 self.set_limits({min_bpm, max_bpm, min_confidence});
             })
        .def("note_lost", &engine_impl::note_lost)
        .def("note_break", &engine_impl::note_break)
        .def("process", &process)
        .def("process_parts", &process_parts)
        .def("prepared", [](const engine_impl& self) { return copy_of(self.prepared()); })
        .def("analysed_heart",
             [](const engine_impl& self) { return copy_of(self.analysed_heart()); })
        .def("input_warnings", &engine_impl::input_warnings)
        .def("separation_delay_s", &engine_impl::separation_delay_s)
        .attr("declared") = py::make_tuple(described(declared::method),
                                           described(declared::beats),
                                           described(limits::min_bpm),
                                           described(limits::max_bpm),
                                           described(limits::min_confidence),
                                           described(declared::weights),
                                           described(declared::noise),
                                           described(declared::breathing),
                                           described(declared::describe));
});

} // namespace
