#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace gr::cardiosep::kernels {

//! Flushes denormals on this thread while it lives: multiplicative updates decay into them.
class flush_denormals
{
public:
    flush_denormals() : d_saved(read()) { write(d_saved | flush_bits); }
    ~flush_denormals() { write(d_saved); }
    flush_denormals(const flush_denormals&) = delete;
    flush_denormals& operator=(const flush_denormals&) = delete;

private:
#if defined(__x86_64__)
    static constexpr uint64_t flush_bits = 0x8040; // flush to zero, denormals are zero
    static uint64_t read() { return _mm_getcsr(); }
    static void write(uint64_t flags) { _mm_setcsr(static_cast<unsigned>(flags)); }
#elif defined(__aarch64__)
    static constexpr uint64_t flush_bits = 1 << 24;
    static uint64_t read()
    {
        uint64_t flags;
        asm volatile("mrs %0, fpcr" : "=r"(flags));
        return flags;
    }
    static void write(uint64_t flags) { asm volatile("msr fpcr, %0" : : "r"(flags) : "memory"); }
#else
    static constexpr uint64_t flush_bits = 0;
    static uint64_t read() { return 0; }
    static void write(uint64_t) {}
#endif
    uint64_t d_saved;
};

} // namespace gr::cardiosep::kernels
