#include "records.h"

#include <cardiosep/readings.h>

using namespace gr::cardiosep;
using results::record;
using results::value;

namespace {

// A file's name may hold bytes that are no text, and Python keeps them as surrogates.
constexpr char stray_bytes[] = "surrogatepass";

std::string text_of(const py::handle& given)
{
    const auto bytes = py::reinterpret_steal<py::bytes>(
        PyUnicode_AsEncodedString(py::str(given).ptr(), "utf-8", stray_bytes));
    if (!bytes)
        throw py::error_already_set();
    return bytes;
}

struct converter {
    template <typename Plain>
    py::object operator()(Plain plain) const
    {
        return py::cast(plain);
    }

    py::object operator()(const std::string& text) const
    {
        PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), text.size(), stray_bytes);
        if (!decoded)
            throw py::error_already_set();
        return py::reinterpret_steal<py::object>(decoded);
    }

    py::object operator()(const results::list& items) const
    {
        py::list found;
        for (const value& item : items)
            found.append(to_python(item));
        return found;
    }

    py::object operator()(const record& object) const
    {
        py::dict found;
        for (const auto& [key, each] : object.entries())
            found[key.c_str()] = to_python(each);
        return found;
    }
};

} // namespace

py::object to_python(const value& given)
{
    return std::visit(converter(), given.held);
}

value value_of(const py::handle& given)
{
    if (given.is_none())
        return {};
    if (py::isinstance<py::bool_>(given))
        return given.cast<bool>();
    if (PyIndex_Check(given.ptr()))
        return given.cast<int64_t>();
    if (py::isinstance<py::str>(given))
        return text_of(given);
    if (py::isinstance<py::dict>(given))
        return given.cast<record>();
    if (!py::isinstance<py::list>(given) && !py::isinstance<py::tuple>(given))
        return given.cast<double>();
    results::list items;
    for (const py::handle item : given)
        items.push_back(value_of(item));
    return items;
}

bool py::detail::type_caster<record>::load(handle given, bool)
{
    if (!isinstance<dict>(given))
        return false;
    for (const auto& [key, each] : reinterpret_borrow<dict>(given))
        value.set(key.cast<std::string_view>(), value_of(each));
    return true;
}

py::handle py::detail::type_caster<record>::cast(const record& entries, return_value_policy, handle)
{
    return converter()(entries).release();
}

message_finding::message_finding(const py::handle& message)
{
    const auto entries = py::reinterpret_borrow<py::object>(message).cast<py::dict>();
    const reading* const row = find_reading(text_of(entries["kind"]));
    if (!row)
        return;
    found.emplace(row->kind, entries["time_s"].cast<double>(), 0);
    const auto kept = [&](const py::handle& text) {
        return texts.emplace_back(text_of(text)).c_str();
    };
    for (const auto& [name, given] : entries) {
        if (given.is_none() || !py::isinstance<py::str>(name))
            continue;
        const auto key = name.cast<std::string_view>();
        if (key == "confidence")
            found->confidence = given.cast<double>();
        else if (key == "final")
            found->is_final = given.cast<bool>();
        else if (key == "reason")
            found->reason = kept(given);
        else if (std::count(row->keys.begin(), row->keys.end(), key) > 0)
            found->set(key,
                       py::isinstance<py::str>(given) ? finding::value(kept(given))
                                                      : given.cast<double>());
    }
}
