#pragma once

#include <cardiosep/option.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

//! \brief A block whose live parameters can be set by name.
class CARDIOSEP_API adjustable
{
public:
    virtual ~adjustable() = default;

    //! Throws std::invalid_argument, and changes nothing, for a wrong name or value.
    virtual void set(const std::string& name, double value) = 0;
};

} // namespace gr::cardiosep
