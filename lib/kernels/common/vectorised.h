#pragma once

#include "simd.h"

namespace gr::cardiosep::kernels {

#if defined(__x86_64__)
template <typename Work>
[[gnu::target("avx2,fma"), gnu::flatten]] auto with_avx2(Work& work)
{
    return work();
}

template <typename Work>
[[gnu::target("avx512f,avx512vl,avx512bw,avx512dq,fma"), gnu::flatten]] auto with_avx512(Work& work)
{
    return work();
}
#endif

/*!
 * Runs plain loops with the widest vectors that the processor has. The work is compiled once for
 * each width, together with all that it calls in its own source file.
 */
template <typename Work>
auto vectorised(Work work)
{
#if defined(__x86_64__)
    if (const size_t lanes = simd::lanes(); lanes >= 8)
        return lanes == 8 ? with_avx2(work) : with_avx512(work);
#endif
    return work();
}

} // namespace gr::cardiosep::kernels
