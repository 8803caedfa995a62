#pragma once

// The accumulators are arrays, which vectors of a size unknown at compile time cannot be. The
// others that are left out would take as long again to compile, and gain nothing.
#define HWY_DISABLED_TARGETS                                                                       \
    (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
