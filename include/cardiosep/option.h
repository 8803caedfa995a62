#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

namespace gr::cardiosep {

/*!
 * \brief A parameter, declared once.
 *
 * Its default and its check, its Python keyword and setter, its flag and its entry in a GRC file
 * all come from this.
 */
struct number_declaration {
    const char *name, *label;
    double usual, low, high; //!< the default, and the bounds
    const char *unit, *help;
    const char* zero_means = nullptr; //!< if set, 0 is allowed as well

    //! Throws std::invalid_argument, with the name and the range, unless the value lies in it.
    void check(double value) const;
};

//! Marks a number that can change while its block runs.
inline constexpr bool live = true;

template <typename T, bool Live = false>
struct number : number_declaration {
    using type = T;
    static constexpr bool is_live = Live;

    //! The default.
    constexpr operator T() const { return static_cast<T>(usual); }
    //! The same parameter with another default and help.
    constexpr number with(double other_default, const char* other_help) const
    {
        return {{name, label, other_default, low, high, unit, other_help, zero_means}};
    }
    T checked(double value) const
    {
        check(value);
        return static_cast<T>(value);
    }
};

//! \brief A parameter that is text: any text, one of a few words, or a file's path.
struct text {
    using type = std::string;
    static constexpr bool is_live = false;

    const char *name, *label, *usual, *help;
    const char* choices = ""; //!< separated by ", "
    bool is_file = false;

    operator std::string() const { return usual; }
    //! Throws std::invalid_argument, with the choices, unless the value is one of them.
    const std::string& checked(const std::string& value) const;
};

//! \brief A value that starts at its declared default. Assigning one that is not allowed throws.
template <const auto& Declared>
class option
{
public:
    using type = typename std::decay_t<decltype(Declared)>::type;
    static constexpr const auto& declaration = Declared;

    option() = default;
    template <typename T, typename = std::enable_if_t<std::is_convertible_v<T, type>>>
    option(const T& value) : d_value(Declared.checked(value))
    {
    }

    operator const type&() const { return d_value; }
    const type& value() const { return d_value; }

private:
    type d_value = Declared;
};

//! A copy of the options with another value of one live number. Throws std::invalid_argument.
template <typename Options>
Options changed(Options options, std::string_view name, double value)
{
    const auto set_if_named = [&](auto& each) {
        if constexpr (std::decay_t<decltype(each.declaration)>::is_live) {
            if (each.declaration.name == name) {
                each = value;
                return true;
            }
        }
        return false;
    };
    if (!std::apply([&](auto&... each) { return (set_if_named(each) || ...); }, options.all()))
        throw std::invalid_argument(std::string(name) + " cannot be set while running");
    return options;
}

//! The parameters that several kernels have.
struct shared_parameters {
    static constexpr number<double> sample_rate{
        {"sample_rate", "Sample rate", 8000, 400, 192000, "Hz", "of the audio"}};
    static constexpr number<int> fft_size{
        {"fft_size",
         "FFT size",
         512,
         16,
         8192,
         "samples",
         "the length of a frame, a power of two; the same in every block of a chain"}};
    static constexpr number<int> hop{
        {"hop",
         "Hop",
         128,
         1,
         4096,
         "samples",
         "between frames, at most half the FFT size; the same in every block of a chain"}};
};

} // namespace gr::cardiosep
