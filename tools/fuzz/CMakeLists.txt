# Fuzzes lib/net under AddressSanitizer and UndefinedBehaviorSanitizer: guided by coverage when
# the compiler is Clang and LIBFUZZER is on, otherwise with seeded random inputs.
cmake_minimum_required(VERSION 3.16)
project(cardiosep_fuzz CXX)
option(LIBFUZZER "Link Clang's libFuzzer" OFF)

set(CMAKE_CXX_STANDARD 17)
set(lib ${CMAKE_CURRENT_SOURCE_DIR}/../../lib)
file(GLOB net_sources CONFIGURE_DEPENDS ${lib}/net/*.cc)
list(FILTER net_sources EXCLUDE REGEX "udp_socket|inlet|reception")
add_executable(fuzz_receiver fuzz_receiver.cc ${net_sources})
target_include_directories(fuzz_receiver PRIVATE ${lib} ${lib}/../include)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
if(LIBFUZZER)
    list(APPEND sanitizers -fsanitize=fuzzer)
else()
    target_sources(fuzz_receiver PRIVATE seeded_main.cc)
endif()
target_compile_options(fuzz_receiver PRIVATE -g1 -O1 -Wall -Wextra -Werror ${sanitizers})
target_compile_definitions(fuzz_receiver PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(fuzz_receiver PRIVATE ${sanitizers})
