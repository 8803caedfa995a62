#pragma once

#ifdef __cplusplus
extern "C" {
#endif

// The complex transform of PFFFT, which libsoxr's source holds and does not export.

//! `size` is a power of two, from 16 up.
void* vector_fft_plan(int size);
void vector_fft_free(void* plan);
//! Each buffer has the real and imaginary parts in turns, and is aligned to 16 bytes.
void vector_fft_run(void* plan, const float* in, float* out, float* scratch, int is_inverse);

#ifdef __cplusplus
}
#endif
