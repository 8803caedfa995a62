#include "checks.h"

#include <cardiosep/option.h>

namespace gr::cardiosep {

void number_declaration::check(double value) const
{
    if (!zero_means)
        kernels::in_range(name, value, low, high);
    else if (value != 0)
        kernels::in_range(
            (name + std::string(" (0 ") + zero_means + ")").c_str(), value, low, high);
}

const std::string& text::checked(const std::string& value) const
{
    const std::string all = std::string(", ") + choices + ", ";
    if (*choices && (value.find(',') != value.npos || all.find(", " + value + ", ") == all.npos))
        throw std::invalid_argument(name + std::string(" must be one of ") + choices + ", not '" +
                                    value + "'");
    return value;
}

} // namespace gr::cardiosep
