pkg_check_modules(KERNEL_LIBRARIES REQUIRED IMPORTED_TARGET fftw3f libhwy soxr zlib)
find_library(FFTW_THREADS fftw3f_threads HINTS ${KERNEL_LIBRARIES_LIBRARY_DIRS} REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc ../engine/*.cc)
add_library(cardiosep-kernels OBJECT ${sources})
set(breath_weights ${CMAKE_CURRENT_SOURCE_DIR}/breathing/breath.weights)
set_source_files_properties(breathing/breath_model.cc PROPERTIES
    COMPILE_DEFINITIONS BREATH_WEIGHTS="${breath_weights}" OBJECT_DEPENDS ${breath_weights})
target_include_directories(cardiosep-kernels PUBLIC ${PROJECT_SOURCE_DIR}/lib)
# Nothing reads errno or traps, and without them loops with sqrt or a choice are vectorised.
target_compile_options(cardiosep-kernels PRIVATE
    -fopenmp-simd -fno-math-errno -fno-trapping-math -fno-semantic-interposition)
target_link_libraries(cardiosep-kernels
    PUBLIC ${FFTW_THREADS} PkgConfig::KERNEL_LIBRARIES)
