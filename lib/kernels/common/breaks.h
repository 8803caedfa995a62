#pragma once

#include "spans.h"

namespace gr::cardiosep::kernels {

// A break is a span after which the audio may be another patient's, as when a stethoscope restarts.
// What lies between two breaks is a stretch.

//! A break takes up at least one item, so that it shows at any rate.
inline span as_break(const span& gap)
{
    return {gap.first, std::max<uint64_t>(gap.length, 1)};
}

//! Cuts a stream where each new stretch starts.
class stretch_cutter
{
public:
    //! Call it before the break's items come.
    void note_break(const span& run) { insert_in_order(d_starts, {run.first + run.length, 0}); }

    //! Calls `take(first, count)` on parts of the next items, and `restart()` between stretches.
    template <typename Take, typename Restart>
    void cut(size_t count, Take take, Restart restart)
    {
        size_t done = 0;
        for (; !d_starts.empty() && d_starts[0].first < d_position + count; d_starts.pop(1)) {
            const size_t end = std::max(d_starts[0].first, d_position + done) - d_position;
            take(done, end - done);
            restart();
            done = end;
        }
        take(done, count - done);
        d_position += count;
    }

private:
    fifo<span> d_starts;
    uint64_t d_position = 0;
};

} // namespace gr::cardiosep::kernels
