#include "vector_fft.h"

#define PFFFT_DOUBLE 0
#include <pffft-wrap.c>

void* vector_fft_plan(int size)
{
    return pffft_new_setup(size, PFFFT_COMPLEX);
}

void vector_fft_free(void* plan)
{
    pffft_destroy_setup(plan);
}

void vector_fft_run(void* plan, const float* in, float* out, float* scratch, int is_inverse)
{
    pffft_transform_ordered(plan, in, out, scratch, is_inverse ? PFFFT_BACKWARD : PFFFT_FORWARD);
}
