#include "record.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::results {

namespace {

constexpr size_t usual_entries = 14; // a message has no more

template <typename Entries>
auto find(Entries& entries, std::string_view key)
{
    return std::find_if(
        entries.begin(), entries.end(), [=](const entry& each) { return each.key == key; });
}

} // namespace

void record::set(std::string_view key, value given)
{
    d_entries.reserve(usual_entries);
    if (const auto found = find(d_entries, key); found != d_entries.end())
        found->value = std::move(given);
    else
        d_entries.push_back({std::string(key), std::move(given)});
}

void record::update(const record& others)
{
    for (const auto& [key, given] : others.entries())
        set(key, given);
}

bool record::has(std::string_view key) const
{
    return find(d_entries, key) != d_entries.end();
}

const value& record::operator[](std::string_view key) const
{
    static const value null;
    const auto found = find(d_entries, key);
    return found == d_entries.end() ? null : found->value;
}

double value::number() const
{
    if (const auto* const count = std::get_if<int64_t>(&held))
        return *count;
    return std::holds_alternative<double>(held) ? std::get<double>(held) : 0;
}

std::string value::text() const
{
    return std::holds_alternative<std::string>(held) ? std::get<std::string>(held) : "";
}

std::string formatted(double number, int digits)
{
    char text[400];
    std::string found(text, std::snprintf(text, sizeof text, "%.*f", std::min(digits, 17), number));
    std::replace(found.begin(), found.end(), ',', '.'); // a host such as Qt may have set a locale
    return found;
}

double rounded(double number, int digits)
{
    const double scale = std::pow(10, digits);
    return std::nearbyint(number * scale) / scale;
}

} // namespace gr::cardiosep::results
