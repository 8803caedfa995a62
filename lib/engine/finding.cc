#include <cardiosep/readings.h>

#include <algorithm>

namespace gr::cardiosep {

namespace {

size_t index_of(std::string_view key, const reading& row)
{
    return std::find(row.keys.begin(), row.keys.end(), key) - row.keys.begin();
}

} // namespace

finding::finding(std::string_view kind, double time_s, double confidence)
    : time_s(time_s), confidence(confidence), d_row(find_reading(kind))
{
    if (!d_row)
        throw std::invalid_argument("there is no reading of the kind " + std::string(kind));
}

std::string_view finding::kind() const
{
    return d_row->kind;
}

bool finding::comes_each_second() const
{
    return d_row->comes_each_second();
}

const char* finding::key_at(size_t index) const
{
    return d_row->keys[index].c_str();
}

void finding::set(std::string_view key, value given)
{
    const size_t index = index_of(key, *d_row);
    if (index == d_row->keys.size())
        throw std::invalid_argument(d_row->kind + " has no key " + std::string(key));
    const auto* const number = std::get_if<double>(&given);
    const auto* const text = std::get_if<const char*>(&given);
    const bool is_a_value = (number && std::isfinite(*number)) || (text && *text);
    d_values[index] = is_a_value ? given : value();
}

finding::value finding::value_of(std::string_view key) const
{
    const size_t index = index_of(key, *d_row);
    return index < d_row->keys.size() ? d_values[index] : value();
}

std::optional<double> finding::number(std::string_view key) const
{
    const value found = value_of(key);
    if (std::holds_alternative<double>(found))
        return std::get<double>(found);
    return std::nullopt;
}

std::string_view finding::text(std::string_view key) const
{
    const value found = value_of(key);
    return std::holds_alternative<const char*>(found) ? std::get<const char*>(found) : "";
}

} // namespace gr::cardiosep
