#include "records.h"
#include "results/digest.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::results;
using kernels::summary_builder;

namespace {

//! A message of a kind that the table lacks is only noted.
digest::rows take(digest& sums, const py::iterable& messages)
{
    digest::rows complete;
    for (const py::handle message : messages) {
        if (const message_finding given(message); given.found)
            sums.take(*given.found, complete);
        else
            sums.kinds_seen.insert(value_of(py::str(message["kind"])).text());
    }
    return complete;
}

void bind_files(py::module& kernels)
{
    py::class_<csv_file>(kernels, "csv_file")
        .def_readonly("name", &csv_file::name)
        .def("header", &csv_file::header)
        .def("line", &csv_file::line)
        .def("is_wanted", &csv_file::is_wanted);
    kernels.def("csv_files", &csv_files, py::return_value_policy::reference);
    for (const auto& [name, cells] :
         {std::pair{"cells_of", cells_of}, {"rounded_cells", rounded_cells}})
        kernels.def(name, [cells = cells](const py::dict& message, const std::string& file) {
            return cells(message_finding(message).found.value(), file);
        });
}

//! Python seldom needs more of the rows than their text.
struct row_batch {
    digest::rows rows;

    py::list cells() const
    {
        py::list found;
        for (const auto& [file, cells] : rows)
            found.append(py::make_tuple(file->name, cells));
        return found;
    }

    std::map<std::string, std::string> lines() const
    {
        std::map<std::string, std::string> by_file;
        for (const auto& [file, cells] : rows)
            by_file[file->name] += file->line(cells);
        return by_file;
    }
};

const binding result_makers([](py::module&, py::module& kernels) {
    bind_files(kernels);
    py::class_<row_batch>(kernels, "rows")
        .def("cells", &row_batch::cells, "Each row's file, and its cells by heading.")
        .def("lines", &row_batch::lines, "The text for each file.");
    py::class_<digest>(kernels, "digest", "From messages to rows and to summary.json.")
        .def(py::init())
        .def_readonly("kinds_seen", &digest::kinds_seen)
        .def("note_break", &digest::note_break)
        .def("rows_of",
             [](digest& sums, const py::iterable& messages) {
                 return row_batch{take(sums, messages)};
             })
        .def("unmatched_rows", [](digest& sums) { return row_batch{sums.take_unmatched()}; })
        .def("last_rows", [](digest& sums) { return row_batch{sums.take_rest()}; })
        .def("summarise",
             [](const digest& sums, py::handle method, py::handle beats, double duration_s) {
                 return sums.summarise(value_of(method), value_of(beats), duration_s, {});
             })
        .attr("format_version") = digest::format_version;
    py::class_<summary_builder>(kernels, "summary_builder", "Sums up messages.")
        .def(py::init())
        .def("note_break", &summary_builder::note_break)
        .def("add",
             [](summary_builder& builder, const py::dict& message) {
                 if (const message_finding given(message); given.found)
                     builder.add(*given.found);
             })
        .def("result", [](const summary_builder& builder, double duration_s) {
            return figures_of(builder.result(duration_s, {}));
        });
});

} // namespace
