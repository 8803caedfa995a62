#pragma once

#include <cmath>
#include <sstream>
#include <stdexcept>

namespace gr::cardiosep::kernels {

//! Returns the value, or throws an error that names the parameter and its range. NaN fails too.
template <typename T>
T in_range(const char* name, T value, double low, double high)
{
    if (!(value >= low && value <= high)) {
        std::ostringstream message;
        message << name << " must be from " << low << " to " << high << ", not " << value;
        throw std::invalid_argument(message.str());
    }
    return value;
}

//! False for NaN, infinity and values whose square would overflow a float.
inline bool is_audio(float sample)
{
    return std::abs(sample) < 1e15f;
}

} // namespace gr::cardiosep::kernels
