#pragma once

#include <cardiosep/finding.h>
#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace py::literals;

//! A static `binding` adds its classes and functions when the module is imported.
struct binding {
    using function = void (*)(py::module& blocks, py::module& kernels);
    explicit binding(function bind) { all().push_back(bind); }

    static std::vector<function>& all()
    {
        static std::vector<function> functions;
        return functions;
    }
};

template <typename Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <typename T>
using dense_array = py::array_t<T, py::array::c_style | py::array::forcecast>;

//! A declaration as the keywords of parameters.Parameter.
py::dict described(const gr::cardiosep::number_declaration& parameter, py::object usual);
py::dict described(const gr::cardiosep::text& parameter);
template <typename T, bool Live>
py::dict described(const gr::cardiosep::number<T, Live>& parameter)
{
    py::dict keywords = described(parameter, py::cast(T(parameter)));
    keywords["is_live"] = Live;
    return keywords;
}

//! A ValueError with the reason why the block ended its stream early, or None.
py::object error_of(const gr::block& block);

//! Binds a block whose `make` takes the declared parameters, in their order.
template <typename Block, typename Make, typename... Declared>
block_class<Block> bind_block(
    py::module& blocks, const char* name, const char* doc, Make make, const Declared&... declared)
{
    block_class<Block> bound(blocks, name, doc);
    bound.def(py::init(make),
              py::arg_v(declared.name, py::object(described(declared)["default"]))...);
    bound.def_property_readonly("error", &error_of);
    bound.attr("declared") = py::make_tuple(described(declared)...);
    return bound;
}

//! For a setter, which waits for the block's thread. That thread may be waiting for Python.
inline constexpr py::call_guard<py::gil_scoped_release> unlocked;

template <typename Block, typename Declared>
void bind_setter(block_class<Block>& bound, const Declared& declared)
{
    if constexpr (Declared::is_live) {
        const auto set = [name = declared.name](Block& block, typename Declared::type value) {
            block.set(name, value);
        };
        bound.def(
            (std::string("set_") + declared.name).c_str(), set, py::arg(declared.name), unlocked);
    }
}

//! Binds a block whose `make` takes all of the options, with a setter for each that is live.
template <typename Block, typename Options>
void bind_adjustable(py::module& blocks, const char* name, const char* doc)
{
    const auto bind = [&](const auto&... each) {
        auto bound = bind_block<Block>(blocks, name, doc, &Block::make, each.declaration...);
        (bind_setter(bound, each.declaration), ...);
    };
    std::apply(bind, Options().all());
}

//! Gathers entries into a Python dictionary.
struct entries {
    template <typename T>
    void operator()(const char* key, T value) const
    {
        found[key] = value;
    }

    py::dict& found;
};

//! A message as plain Python values.
py::object plain_message(const pmt::pmt_t& message);
//! A path of any kind as bytes. None is empty, which stands for the weights that ship.
std::string weights_path(py::object weights);

inline py::list events_of(const std::vector<gr::cardiosep::finding>& findings)
{
    py::list events;
    for (const auto& found : findings) {
        py::dict event;
        found.each_entry(entries{event});
        events.append(event);
    }
    return events;
}
