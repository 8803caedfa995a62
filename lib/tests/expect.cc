#include "expect.h"

#include "kernels/common/simd.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>

namespace simd = gr::cardiosep::kernels::simd;

namespace {

std::atomic<long> allocation_count;
int passed, failed;

void* counted(void* memory)
{
    allocation_count++;
    if (!memory)
        throw std::bad_alloc();
    return memory;
}

} // namespace

void expect(bool holds, const char* what)
{
    if (holds) {
        passed++;
    } else {
        failed++;
        std::printf("FAILED on %s: %s\n", simd::target(), what);
    }
}

int verdict(const char* program)
{
    std::printf("%s: %d passed, %d failed\n", program, passed, failed);
    return failed > 0;
}

long allocations()
{
    return allocation_count;
}

[[gnu::noinline]] void* operator new(size_t size)
{
    return counted(std::malloc(size));
}
[[gnu::noinline]] void* operator new(size_t size, std::align_val_t line)
{
    return counted(std::aligned_alloc(size_t(line), simd::round_up(size, size_t(line))));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept
{
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, size_t) noexcept
{
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept
{
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, size_t, std::align_val_t) noexcept
{
    std::free(memory);
}
