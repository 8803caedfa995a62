#pragma once

#include "kernels/common/checks.h"
#include "kernels/common/fifo.h"
#include "kernels/common/vectorised.h"

#include <cstdint>

namespace gr::cardiosep::kernels {

//! Appends the samples, with 0 in place of those that are not finite.
inline void push_audio(const float* samples, size_t count, fifo<float>& to)
{
    float* const out = to.grow(count);
    vectorised([=] {
        std::transform(samples, samples + count, out, [](float sample) {
            return is_audio(sample) ? sample : 0;
        });
    });
}

/*!
 * Takes the other streams from the first, as far as all have come, and returns how far that is.
 * At the end they are padded to the first one's length. The caller pops what it has used.
 */
inline size_t take_parts_away(fifo<float>* streams, size_t count, bool at_end)
{
    size_t ready = streams[0].size();
    for (size_t part = 1; part < count; part++) {
        if (at_end && streams[part].size() < ready)
            streams[part].extend(ready - streams[part].size());
        ready = std::min(ready, streams[part].size());
    }
    float* const rest = streams[0].data();
    for (size_t part = count; part-- > 1;)
        std::transform(rest, rest + ready, streams[part].data(), rest, std::minus());
    return ready;
}

} // namespace gr::cardiosep::kernels
