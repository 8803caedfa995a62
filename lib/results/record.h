#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace gr::cardiosep::results {

struct value;
struct entry;
using list = std::vector<value>;

//! Keys and their values, in order: a JSON object, or a dictionary in Python.
class record
{
public:
    //! A key that is there already keeps its place.
    void set(std::string_view key, value given);
    void update(const record& others);

    bool has(std::string_view key) const;
    //! Null if there is no such key.
    const value& operator[](std::string_view key) const;
    const std::vector<entry>& entries() const { return d_entries; }

private:
    std::vector<entry> d_entries;
};

//! What JSON can hold.
struct value {
    value() = default;
    value(std::monostate) {}
    value(bool flag) : held(flag) {}
    value(double number) : held(number) {}
    template <typename Whole, typename = std::enable_if_t<std::is_integral_v<Whole>>>
    value(Whole count) : held(int64_t(count))
    {
    }
    //! A null pointer is null.
    value(const char* text) : value(text ? value(std::string(text)) : value()) {}
    value(std::string text) : held(std::move(text)) {}
    value(list items) : held(std::move(items)) {}
    value(const std::vector<std::string>& texts) : held(list(texts.begin(), texts.end())) {}
    value(record entries) : held(std::move(entries)) {}

    bool is_null() const { return held.index() == 0; }
    //! 0 if it is no number, and empty if it is no text.
    double number() const;
    std::string text() const;

    std::variant<std::monostate, bool, int64_t, double, std::string, list, record> held;
};

struct entry {
    std::string key;
    results::value value;
};

//! For the `each_entry` of a message.
struct gathering {
    template <typename T>
    void operator()(const char* key, T given) const
    {
        into.set(key, given);
    }

    record& into;
};

//! With that many digits after the point.
std::string formatted(double number, int digits);
double rounded(double number, int digits);

} // namespace gr::cardiosep::results
