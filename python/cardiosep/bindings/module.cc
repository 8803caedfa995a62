#include "binding.h"
#include "blocks/buffered_block.h"

using namespace gr::cardiosep;

namespace {

py::object plain_value(const pmt::pmt_t& value)
{
    if (pmt::is_bool(value))
        return py::bool_(pmt::to_bool(value));
    if (pmt::is_symbol(value))
        return py::str(pmt::symbol_to_string(value));
    if (pmt::is_real(value))
        return py::float_(pmt::to_double(value));
    return py::module::import("pmt").attr("to_python")(value);
}

} // namespace

//! As pmt.to_python, which takes a hundred times longer over a dictionary.
py::object plain_message(const pmt::pmt_t& message)
{
    if (!pmt::is_dict(message))
        return plain_value(message);
    py::dict entries;
    for (pmt::pmt_t rest = message; pmt::is_pair(rest); rest = pmt::cdr(rest))
        entries[plain_value(pmt::caar(rest))] = plain_value(pmt::cdar(rest));
    return entries;
}

py::dict described(const number_declaration& parameter, py::object usual)
{
    py::dict keywords("name"_a = parameter.name,
                      "label"_a = parameter.label,
                      "kind"_a = py::type::of(usual),
                      "default"_a = usual,
                      "help"_a = parameter.help,
                      "unit"_a = parameter.unit,
                      "zero_means"_a = parameter.zero_means);
    if (!py::isinstance<py::bool_>(usual))
        keywords["bounds"] = py::make_tuple(parameter.low, parameter.high);
    return keywords;
}

py::dict described(const text& parameter)
{
    const py::str usual(parameter.usual);
    const py::object choices =
        *parameter.choices ? py::str(parameter.choices).attr("split")(", ") : py::tuple();
    return py::dict("name"_a = parameter.name,
                    "label"_a = parameter.label,
                    "kind"_a = py::type::of(usual),
                    "default"_a = usual,
                    "help"_a = parameter.help,
                    "choices"_a = py::tuple(choices),
                    "is_file"_a = parameter.is_file);
}

py::object error_of(const gr::block& block)
{
    const auto* const buffered = dynamic_cast<const buffered_block*>(&block);
    const std::string cause = buffered ? buffered->failure() : "";
    return cause.empty() ? py::none() : py::handle(PyExc_ValueError)(cause);
}

std::string weights_path(py::object weights)
{
    if (!py::bool_(weights))
        return "";
    return py::module::import("os").attr("fsencode")(weights).cast<std::string>();
}

PYBIND11_MODULE(native, blocks)
{
    py::module::import("gnuradio.gr"); // registers the base classes
    py::module kernels = blocks.def_submodule("kernels", "The blocks' mathematics, on arrays.");
    for (const binding::function bind : binding::all())
        bind(blocks, kernels);
    kernels.def("owners_of",
                [](const gr::basic_block& block) { return block.weak_from_this().use_count(); });
}
