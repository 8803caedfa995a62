#include "binding.h"

#include <cardiosep/readings.h>

using namespace gr::cardiosep;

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
});

} // namespace
