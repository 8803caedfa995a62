#include "binding.h"
#include "engine/summary_builder.h"

using namespace gr::cardiosep;
using kernels::summary_builder;

namespace {

py::list listed(const std::vector<column>& columns)
{
    py::list all;
    for (const column& each : columns)
        all.append(py::make_tuple(each.key, each.digits, each.heading));
    return all;
}

//! The keywords of engine.readings.Reading.
py::dict described_row(const reading& row)
{
    py::dict files;
    for (const auto& [name, columns] : row.files)
        files[name.c_str()] = listed(columns);
    return py::dict("kind"_a = row.kind,
                    "label"_a = row.label,
                    "port"_a = row.port,
                    "keys"_a = row.keys,
                    "reasons"_a = row.reasons,
                    "files"_a = files,
                    "figure"_a = row.figure,
                    "unit"_a = row.unit,
                    "heading"_a = row.heading,
                    "phrase"_a = row.phrase,
                    "part"_a = row.part,
                    "digits"_a = row.digits,
                    "axis_step"_a = row.axis_step,
                    "details"_a = listed(row.details),
                    "notice"_a = row.notice,
                    "summed_kind"_a = row.summed_kind,
                    "comes_with"_a = row.comes_with,
                    "is_on_request"_a = row.is_on_request);
}

//! A message of a kind that the table lacks is passed over.
void add_message(summary_builder& builder, const py::dict& message)
{
    const reading* const row = find_reading(py::str(message["kind"]).cast<std::string>());
    if (!row)
        return;
    const auto get = message.attr("get");
    finding found(row->kind, message["time_s"].cast<double>(), get("confidence", 0).cast<double>());
    found.is_final = get("final", false).cast<bool>();
    std::deque<std::string> texts; // the finding only points to them
    const auto kept = [&](const py::object& text) {
        return texts.emplace_back(py::str(text)).c_str();
    };
    if (const py::object reason = get("reason"); !reason.is_none())
        found.reason = kept(reason);
    for (const std::string& key : row->keys) {
        const py::object value = get(key);
        if (py::isinstance<py::str>(value))
            found.set(key, kept(value));
        else if (!value.is_none())
            found.set(key, value.cast<double>());
    }
    builder.add(found);
}

py::dict figures_of(const summary& whole, py::dict found)
{
    for (const auto& [key, value] : whole.entries)
        found[key.c_str()] = value;
    found["warnings"] = whole.warnings;
    return found;
}

py::dict summary_of(const summary_builder& builder, double duration_s)
{
    const summary whole = builder.result(duration_s, {});
    const auto rounded = [](double seconds) { return std::round(seconds * 1e6) / 1e6; };
    py::list stretches;
    for (const summary& each : whole.stretches)
        stretches.append(figures_of(each,
                                    py::dict("start_s"_a = rounded(each.start_s),
                                             "end_s"_a = rounded(each.start_s + each.duration_s))));
    const py::dict found = figures_of(whole, {});
    if (!stretches.empty())
        found["stretches"] = stretches;
    return found;
}

const binding reading_table([](py::module&, py::module& kernels) {
    kernels.def("readings", [] {
        py::list rows;
        for (const reading& row : readings())
            rows.append(described_row(row));
        return rows;
    });
    kernels.attr("reasons") = py::dict("no_heartbeat"_a = &reasons::no_heartbeat[0],
                                       "not_a_sound"_a = &reasons::not_a_sound[0],
                                       "only_zeros"_a = &reasons::only_zeros[0],
                                       "wrong_sample_rate"_a = &reasons::wrong_sample_rate[0],
                                       "unknown_sample_rate"_a = &reasons::unknown_sample_rate[0]);
    py::class_<summary_builder>(kernels, "summary_builder", "Sums up messages.")
        .def(py::init())
        .def("note_break", &summary_builder::note_break)
        .def("add", &add_message)
        .def("result", &summary_of);
});

} // namespace
