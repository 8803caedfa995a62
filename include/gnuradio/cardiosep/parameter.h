#pragma once

#include <cardiosep/option.h>
#include <gnuradio/cardiosep/api.h>
#include <gnuradio/logger.h>

#include <stdexcept>

namespace gr::cardiosep {

//! \brief A block whose live parameters can be set by name.
class CARDIOSEP_API adjustable
{
public:
    virtual ~adjustable() = default;

    //! Throws std::invalid_argument, and changes nothing, for a wrong name or value.
    virtual void set(const std::string& name, double value) = 0;
};

//! For a slider: runs `set`, and only logs a value that it refuses.
template <typename Set>
void set_or_log(Set set)
{
    try {
        set();
    } catch (const std::invalid_argument& error) {
        gr::logger("cardiosep").warn("{}. The last good value stays", error.what());
    }
}

} // namespace gr::cardiosep
