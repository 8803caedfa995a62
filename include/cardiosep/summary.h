#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace gr::cardiosep {

//! \brief What a whole stream comes to. docs/results.md lists the keys, under summary.json.
struct summary {
    using value = std::variant<std::monostate, double, std::string>;

    double duration_s = 0;
    std::vector<std::pair<std::string, value>> entries;
    std::vector<std::string> warnings; //!< sentences for people
    double start_s = 0;                //!< of a stretch
    //! Empty unless the stream has a break. Past 100, the shortest are left out.
    std::vector<summary> stretches{};

    //! Each is empty where the figure is withheld, or the reason is not needed.
    std::optional<double> number(std::string_view key) const { return find<double>(key); }
    std::string text(std::string_view key) const { return find<std::string>(key).value_or(""); }

    //! Rounds the number to that many decimals.
    void add_number(const std::string& key, std::optional<double> number, int digits)
    {
        const double scale = std::pow(10, digits);
        entries.emplace_back(key, number ? std::nearbyint(*number * scale) / scale : value());
    }

    void add_text(const std::string& key, const std::string& text)
    {
        entries.emplace_back(key, text.empty() ? value() : text);
    }

private:
    template <typename T>
    std::optional<T> find(std::string_view key) const
    {
        for (const auto& [name, found] : entries)
            if (name == key && std::holds_alternative<T>(found))
                return std::get<T>(found);
        return std::nullopt;
    }
};

} // namespace gr::cardiosep
