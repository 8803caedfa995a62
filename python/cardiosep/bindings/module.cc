#include "binding.h"

PYBIND11_MODULE(native, blocks)
{
    py::module::import("gnuradio.gr"); // registers the base classes
    py::module kernels = blocks.def_submodule("kernels", "The blocks' mathematics, on arrays.");
    for (const binding::function bind : binding::all())
        bind(blocks, kernels);
}
