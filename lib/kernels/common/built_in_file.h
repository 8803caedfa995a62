#pragma once

#include <cstdint>
#include <string_view>

//! Compiles a file in, and defines `std::string_view NAME()`, which returns its bytes.
#ifdef __EMSCRIPTEN__ // the build writes the definition
#define CARDIOSEP_BUILT_IN_FILE(NAME, PATH) std::string_view NAME();
#else
#define CARDIOSEP_BUILT_IN_FILE(NAME, PATH)                                                        \
    asm(".pushsection .rodata\n"                                                                   \
        "cardiosep_" #NAME ":\n"                                                                   \
        ".incbin \"" PATH "\"\n"                                                                   \
        "cardiosep_" #NAME "_end:\n"                                                               \
        ".popsection");                                                                            \
    extern "C" [[gnu::visibility("hidden")]] const char cardiosep_##NAME[];                        \
    extern "C" [[gnu::visibility("hidden")]] const char cardiosep_##NAME##_end[];                  \
    static std::string_view NAME()                                                                 \
    {                                                                                              \
        return {cardiosep_##NAME,                                                                  \
                uintptr_t(cardiosep_##NAME##_end) - uintptr_t(cardiosep_##NAME)};                  \
    }
#endif
