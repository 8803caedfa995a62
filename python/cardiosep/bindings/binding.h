#pragma once

#include <gnuradio/block.h>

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
