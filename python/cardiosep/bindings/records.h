#pragma once

#include "binding.h"
#include "results/record.h"

#include <deque>

//! A dictionary as a finding, with the texts that it points to.
struct message_finding {
    explicit message_finding(const py::handle& message);

    std::optional<gr::cardiosep::finding> found; //!< none for a kind that the table lacks
    std::deque<std::string> texts;
};

py::object to_python(const gr::cardiosep::results::value& given);
gr::cardiosep::results::value value_of(const py::handle& given);

namespace pybind11::detail {

template <>
struct type_caster<gr::cardiosep::results::record> {
    PYBIND11_TYPE_CASTER(gr::cardiosep::results::record, _("dict"));

    bool load(handle given, bool);
    static handle cast(const gr::cardiosep::results::record& entries, return_value_policy, handle);
};

} // namespace pybind11::detail
