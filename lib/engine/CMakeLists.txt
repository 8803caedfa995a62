# The engine, the kernels and the receiver: one library, with no GNU Radio.
pkg_check_modules(KERNEL_LIBRARIES REQUIRED IMPORTED_TARGET fftw3f libhwy soxr zlib)
find_library(FFTW_THREADS fftw3f_threads HINTS ${KERNEL_LIBRARIES_LIBRARY_DIRS} REQUIRED)
find_package(Threads REQUIRED)

set(lib ${PROJECT_SOURCE_DIR}/lib)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc ${lib}/kernels/*.cc ${lib}/net/*.cc)
add_library(cardiosep-engine ${library_type} ${sources})
target_include_directories(cardiosep-engine PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${lib}>"
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(cardiosep-engine PUBLIC cxx_std_17)
# Nothing reads errno or traps, and without them loops with sqrt or a choice are vectorised.
# OpenMP's simd pragmas need no library.
target_compile_options(cardiosep-engine PRIVATE
    -fopenmp-simd -fno-math-errno -fno-trapping-math -fno-semantic-interposition)
target_link_libraries(cardiosep-engine
    PRIVATE ${FFTW_THREADS} PkgConfig::KERNEL_LIBRARIES Threads::Threads)
set_target_properties(cardiosep-engine PROPERTIES EXPORT_NAME engine)

function(compile_in source macro weights)
    set_source_files_properties(${source} PROPERTIES
        COMPILE_DEFINITIONS ${macro}="${weights}" OBJECT_DEPENDS ${weights})
endfunction()
compile_in(guide_file.cc GUIDE_WEIGHTS ${lib}/kernels/guide/guide.weights)
compile_in(${lib}/kernels/breathing/breath_model.cc BREATH_WEIGHTS
    ${lib}/kernels/breathing/breath.weights)
compile_in(${lib}/kernels/murmur/murmur_model.cc MURMUR_WEIGHTS
    ${lib}/kernels/murmur/murmur.weights)
compile_in(${lib}/kernels/lung_sounds/lung_model.cc LUNG_WEIGHTS
    ${lib}/kernels/lung_sounds/lung_sounds.weights)

install_package(cardiosep cardiosep-engine cardiosep:: cardiosep "")
