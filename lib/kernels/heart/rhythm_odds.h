#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace gr::cardiosep::kernels {

//! How a pulse may go on: like the last beat but for a rare slip, or in no order at all.
enum rhythm { steady, uneven, rhythms };

//! In frames of 16 ms.
constexpr size_t shortest_interval = 13, longest_interval = 160;

//! By an interval, the one before it and the rhythm: its odds against a beat at a random time.
using rhythm_table =
    std::array<std::array<std::array<float, rhythms>, longest_interval + 1>, longest_interval + 1>;

const rhythm_table& rhythm_odds();

//! The cost of the beats that a gap at the edge of a window would have held.
inline double edge_odds(rhythm kind, double gap, int interval)
{
    const double missing = gap / interval - (kind == steady ? 1.3 : 2.2);
    return missing > 0 ? std::exp(float(-3 * std::min(missing, 25.0))) : 1;
}

} // namespace gr::cardiosep::kernels
