# The firmware's core on a PC, under AddressSanitizer and UndefinedBehaviorSanitizer.
cmake_minimum_required(VERSION 3.16)
project(stethoscope_host C)

set(CMAKE_C_STANDARD 11)
find_package(Threads REQUIRED)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-g -O1 -Wall -Wextra -Wconversion -Wpedantic -Werror ${sanitizers})
add_link_options(${sanitizers})

file(GLOB core_sources CONFIGURE_DEPENDS ../core/*.c)
add_library(core STATIC ${core_sources})
target_include_directories(core PUBLIC ../core)

add_executable(stethoscope_host stethoscope_host.c)
target_link_libraries(stethoscope_host core)

# These supply what the core asks of a board.
foreach(program console_host test_control)
    add_executable(${program} ${program}.c simulated_board.c)
    target_link_libraries(${program} core)
endforeach()

# The tests stand in for sendto(), to make it fail as lwIP does.
add_executable(test_core test_core.c)
target_link_libraries(test_core core Threads::Threads)
target_link_options(test_core PRIVATE -Wl,--wrap=sendto)

enable_testing()
add_test(NAME core COMMAND test_core)
add_test(NAME control COMMAND test_control)
