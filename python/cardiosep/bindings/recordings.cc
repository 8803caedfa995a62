#include "binding.h"
#include "kernels/common/byte_search.h"
#include "kernels/summary/channel_survey.h"

using namespace gr::cardiosep::kernels;

namespace {

using block = dense_array<float>;

size_t frames_of(const block& samples, const channel_survey& survey)
{
    if (samples.ndim() != 2 || size_t(samples.shape(1)) != survey.channels())
        throw std::invalid_argument("a block must have a column for each channel");
    return samples.shape(0);
}

const binding recordings([](py::module&, py::module& kernels) {
    kernels.def("holds_word", &holds_word);
    py::class_<channel_mix>(kernels, "channel_mix")
        .def_readonly("peak", &channel_mix::peak)
        .def_readonly("warnings", &channel_mix::warnings);
    py::class_<channel_survey>(
        kernels, "channel_survey", "Chooses a recording's channels, and mixes them.")
        .def(py::init<double, size_t>())
        .def_property_readonly("frames", &channel_survey::frames)
        .def("add",
             [](channel_survey& self, const block& samples) {
                 self.add(samples.data(), frames_of(samples, self));
             })
        .def("choose", &channel_survey::choose)
        .def("mix",
             [](const channel_survey& self,
                const channel_mix& how,
                const block& samples,
                bool fills_invalid) {
                 block mono(frames_of(samples, self));
                 self.mix(how, samples.data(), mono.size(), fills_invalid, mono.mutable_data());
                 return mono;
             })
        .attr("unscaled_peak") = channel_survey::unscaled_peak;
});

} // namespace
