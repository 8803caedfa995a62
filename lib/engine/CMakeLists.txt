# The engine, the kernels and the receiver: one library, with no GNU Radio.
set(lib ${PROJECT_SOURCE_DIR}/lib)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
    *.cc ${lib}/kernels/*.cc ${lib}/results/*.cc ${lib}/live/*.cc ${lib}/net/*.cc)
if(CARDIOSEP_SOURCES)
    list(FILTER sources EXCLUDE REGEX "/(checksum|complex_fft).cc$|/lib/kernels/simulation/")
    set(libraries portable)
else()
    pkg_check_modules(KERNEL_LIBRARIES REQUIRED IMPORTED_TARGET fftw3f libhwy soxr zlib)
    find_library(FFTW_THREADS fftw3f_threads HINTS ${KERNEL_LIBRARIES_LIBRARY_DIRS} REQUIRED)
    set(libraries ${FFTW_THREADS} PkgConfig::KERNEL_LIBRARIES)
endif()
if(EMSCRIPTEN)
    list(FILTER sources EXCLUDE REGEX "/lib/net/[^/]+$")
else()
    find_package(Threads REQUIRED)
    list(APPEND libraries Threads::Threads)
endif()

add_library(cardiosep-engine ${library_type} ${sources})
target_include_directories(cardiosep-engine PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${lib}>"
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(cardiosep-engine PUBLIC cxx_std_17)
# Nothing reads errno or traps, and without them loops with sqrt or a choice are vectorised.
# OpenMP's simd pragmas need no library.
target_compile_options(cardiosep-engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>
    PUBLIC "$<BUILD_INTERFACE:-fopenmp-simd;-fno-math-errno;-fno-trapping-math>")
target_precompile_headers(cardiosep-engine PRIVATE
    <algorithm> <array> <complex> <deque> <functional> <map> <memory> <numeric> <optional> <sstream>
    <variant> <vector>)
target_link_libraries(cardiosep-engine PRIVATE ${libraries})
set_target_properties(cardiosep-engine PROPERTIES EXPORT_NAME engine)

function(compile_in source macro weights)
    set_source_files_properties(${source} PROPERTIES
        COMPILE_DEFINITIONS ${macro}="${weights}" OBJECT_DEPENDS ${weights})
    if(EMSCRIPTEN) # its assembler cannot include a file
        string(TOLOWER ${macro} name)
        add_custom_command(OUTPUT ${name}.cc DEPENDS ${weights} ${lib}/portable/file_as_source.cmake
            COMMAND ${CMAKE_COMMAND} -Dname=${name} -Dpath=${weights}
                -P ${lib}/portable/file_as_source.cmake VERBATIM)
        target_sources(cardiosep-engine PRIVATE ${name}.cc)
    endif()
endfunction()
compile_in(guide_file.cc GUIDE_WEIGHTS ${lib}/kernels/guide/guide.weights)
compile_in(${lib}/kernels/breathing/breath_model.cc BREATH_WEIGHTS
    ${lib}/kernels/breathing/breath.weights)
compile_in(${lib}/kernels/murmur/murmur_model.cc MURMUR_WEIGHTS
    ${lib}/kernels/murmur/murmur.weights)
compile_in(${lib}/kernels/lung_sounds/lung_model.cc LUNG_WEIGHTS
    ${lib}/kernels/lung_sounds/lung_sounds.weights)

install_package(cardiosep cardiosep-engine cardiosep:: cardiosep "")
