#pragma once

#include <gnuradio/cardiosep/api.h>

#include <string>

namespace gr::cardiosep {

/*!
 * \brief A block's parameter, declared once.
 *
 * The C++ default and its check, the Python keyword and the GRC file all come from this.
 */
struct CARDIOSEP_API number_declaration {
    const char *name, *label;
    double usual, low, high;
    const char *unit, *help;
    const char* zero_means = nullptr; //!< if set, 0 is allowed as well

    //! Throws std::invalid_argument, with the name and the range, unless the value lies in it.
    void check(double value) const;
};

template <typename T>
struct number : number_declaration {
    //! The default.
    constexpr operator T() const { return static_cast<T>(usual); }
    T checked(T value) const
    {
        check(value);
        return value;
    }
};

//! \brief A parameter that is text: any text, one of a few words, or a file's path.
struct CARDIOSEP_API text {
    const char *name, *label, *usual, *help;
    const char* choices = ""; //!< separated by ", "
    bool is_file = false;

    operator std::string() const { return usual; }
    //! Throws std::invalid_argument, with the choices, unless the value is one of them.
    const std::string& checked(const std::string& value) const;
};

//! The parameters that several blocks have.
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
