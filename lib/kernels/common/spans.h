#pragma once

#include "fifo.h"

#include <cmath>
#include <cstdint>

namespace gr::cardiosep::kernels {

//! A run of items in a stream.
struct span {
    uint64_t first, length;

    //! The items that it touches in a stream with `ratio` items for each of this one's.
    span scaled(double ratio) const
    {
        const uint64_t start = first * ratio;
        return {start, uint64_t(std::ceil((first + length) * ratio)) - start};
    }
};

//! Keeps the runs in the order of their starts.
inline void insert_in_order(fifo<span>& runs, const span& run)
{
    runs.push(run);
    for (size_t at = runs.size() - 1; at > 0 && runs[at - 1].first > run.first; at--)
        std::swap(runs[at - 1], runs[at]);
}

//! Says whether items lie in any of the spans. The items must be asked about in order.
class span_list
{
public:
    void note(const span& run) { insert_in_order(d_runs, run); }

    bool covers(uint64_t offset) { return touches({offset, 1}); }

    bool touches(const span& items)
    {
        while (!d_runs.empty() && d_runs[0].first + d_runs[0].length <= items.first)
            d_runs.pop(1);
        return !d_runs.empty() && d_runs[0].first < items.first + items.length;
    }

private:
    fifo<span> d_runs;
};

} // namespace gr::cardiosep::kernels
