#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

namespace gr::cardiosep {

struct reading;

/*!
 * \brief A result at one moment of the stream, such as a heart rate or an S1. It is what the blocks
 * send as a message, and docs/blocks.md lists the keys of each kind.
 */
class finding
{
public:
    static constexpr size_t most_keys = 12;
    //! Text is not copied, so it must outlive the finding.
    using value = std::variant<std::monostate, double, const char*>;

    //! Throws std::invalid_argument unless the table of readings has this kind.
    finding(std::string_view kind, double time_s, double confidence);

    const reading& row() const { return *d_row; }
    std::string_view kind() const;

    //! Throws std::invalid_argument unless the row has this key. NaN and null are no value.
    void set(std::string_view key, value given);
    //! Each is empty where there is no such value, as with the "bpm" of a withheld rate.
    std::optional<double> number(std::string_view key) const;
    std::string_view text(std::string_view key) const;

    //! Calls `add(key, value)` for each entry of the message, with text, a double or a bool.
    template <typename Add>
    void each_entry(Add add) const
    {
        add("kind", kind().data());
        add("time_s", time_s);
        add("confidence", confidence);
        if (comes_each_second())
            add("final", is_final);
        if (reason)
            add("reason", reason);
        for (size_t index = 0; index < most_keys; index++) {
            if (const auto* const number = std::get_if<double>(&d_values[index]))
                add(key_at(index), *number);
            if (const auto* const text = std::get_if<const char*>(&d_values[index]))
                add(key_at(index), *text);
        }
    }

    double time_s;                //!< from the start of the stream
    double confidence;            //!< from 0 to 1
    const char* reason = nullptr; //!< why the value is withheld, if it is
    bool is_final = false;        //!< it follows the end of the stream

private:
    bool comes_each_second() const;
    const char* key_at(size_t index) const;
    value value_of(std::string_view key) const;

    const reading* d_row;
    std::array<value, most_keys> d_values{}; // in the order of the row's keys
};

} // namespace gr::cardiosep
