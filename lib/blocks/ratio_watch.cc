#include "ratio_watch.h"

#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::cardiosep {

namespace {

constexpr double most_drift = 0.01, slack_items = 256;

} // namespace

bool ratio_watch::suits(const gr::block& block)
{
    for (const char* const kind : {"keep_", "repeat", "mmse_resampler", "pfb_arb_resampler"})
        if (block.name().rfind(kind, 0) == 0)
            return true;
    return false;
}

bool ratio_watch::has_strayed_from(double ratio)
{
    const double written = d_block->detail()->nitems_written(0);
    const double read = d_block->detail()->nitems_read(0);
    if (written == d_written)
        return false;
    // A block counts what it has read before what it has written, so the surplus lies between two.
    const double least = written - read * ratio, most = written - d_read * ratio;
    const double unexplained = std::clamp(d_excused, least, std::max(least, most)) - d_excused;
    const double allowed = most_drift * (written - d_written);
    d_excused += std::clamp(unexplained, -allowed, allowed);
    d_read = read;
    d_written = written;
    return std::abs(unexplained) > allowed + slack_items * std::max(ratio, 1.0);
}

} // namespace gr::cardiosep
