#pragma once

// The accumulators are arrays, which vectors of a size unknown at compile time cannot be. SSSE3
// would take as long again to compile, and gain nothing; so would AVX3_DL, unless a file wants it.
#ifdef HWY_WANT_AVX3_DL
#define CARDIOSEP_UNWANTED_TARGETS HWY_SSSE3
#else
#define CARDIOSEP_UNWANTED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#endif
#define HWY_DISABLED_TARGETS                                                                       \
    (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | CARDIOSEP_UNWANTED_TARGETS)
