#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::cardiosep::kernels {

constexpr double reliable_sound = 0.8; //!< the least confidence of a sound that times an interval
constexpr double longest_cycle_s = 2.6;

//! The last few intervals between beats.
template <size_t Count>
class recent_intervals
{
public:
    void push(double interval) { d_intervals[d_pushed++ % Count] = interval; }
    bool empty() const { return d_pushed == 0; }
    double latest() const { return d_intervals[(d_pushed - 1) % Count]; }

    //! An interval that is far from their median is ectopic, or a slip.
    bool is_normal(double interval) const
    {
        return empty() || std::abs(interval / median() - 1) <= 0.3;
    }

private:
    double median() const
    {
        const size_t count = std::min(d_pushed, Count);
        std::array<double, Count> sorted;
        std::partial_sort_copy(
            d_intervals.begin(), d_intervals.begin() + count, sorted.begin(), sorted.end());
        return (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
    }

    std::array<double, Count> d_intervals{};
    size_t d_pushed = 0;
};

} // namespace gr::cardiosep::kernels
