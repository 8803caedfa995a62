cmake_minimum_required(VERSION 3.18)
project(gr-cardiosep VERSION 0.1.0 LANGUAGES C CXX)

option(CARDIOSEP_WERROR "Treat compiler warnings as errors" OFF)
option(CARDIOSEP_KERNELS_ONLY "Build only the kernels and their tests, without GNU Radio" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${CARDIOSEP_WERROR}>:-Werror>)

include(GNUInstallDirs)
enable_testing()
find_package(PkgConfig REQUIRED)

add_subdirectory(lib/kernels)
if(NOT SKBUILD)
    add_subdirectory(lib/tests)
endif()
if(CARDIOSEP_KERNELS_ONLY)
    return()
endif()

find_package(Gnuradio 3.10 REQUIRED)
add_subdirectory(lib)
add_subdirectory(python/cardiosep)
