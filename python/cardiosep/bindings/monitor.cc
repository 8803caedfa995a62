#include "live/monitor.h"
#include "records.h"

using namespace gr::cardiosep::live_stream;
using gr::cardiosep::results::record;

namespace {

const binding monitors([](py::module&, py::module& kernels) {
    py::class_<monitor>(kernels, "monitor", "The C++ half of live.monitor.")
        .def(py::init<double, bool>())
        .def("note_break", &monitor::note_break)
        .def("add_at",
             [](monitor& self, const py::dict& message, const record& stats, double now_s) {
                 return self.add(message_finding(message).found.value(), {stats, now_s});
             })
        .def("status_at",
             [](const monitor& self, const record& stats, double now_s) {
                 return self.status({stats, now_s});
             })
        .def("summary_of", &monitor::summary)
        .def("doubt_of", &monitor::doubt)
        .def("must_hold", &monitor::must_hold)
        .def("is_status_due", &monitor::is_status_due)
        .def("note_shown", &monitor::note_shown)
        .def("note_trouble",
             [](monitor& self, py::str text) { self.troubles.push_back(value_of(text).text()); })
        .def_property_readonly("troubles",
                               [](const monitor& self) { return to_python(self.troubles); })
        .def_property(
            "advice",
            [](const monitor& self) { return to_python(self.advice); },
            [](monitor& self, py::str text) { self.advice = value_of(text).text(); })
        .def_readwrite("sample_rate", &monitor::sample_rate)
        .def_readwrite("latency_s", &monitor::latency_s)
        .def_readwrite("describes", &monitor::describes)
        .def_readwrite("sender_was_chosen", &monitor::sender_was_chosen);
    kernels.def("while_waiting", [](const record& stats) { return while_waiting(stats); });
    kernels.attr("no_audio") = &no_audio[0];
    kernels.attr("patience_s") = patience_s;
});

} // namespace
