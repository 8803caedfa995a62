pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
find_package(OpenMP REQUIRED COMPONENTS CXX)

file(GLOB sources CONFIGURE_DEPENDS net/*.cc blocks/*.cc lapack/*.cc)
if(SKBUILD) # a wheel holds one self-contained extension
    add_library(gnuradio-cardiosep STATIC ${sources})
else()
    add_library(gnuradio-cardiosep SHARED ${sources})
endif()
target_include_directories(gnuradio-cardiosep PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-cardiosep
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:cardiosep-kernels> Volk::volk PkgConfig::LAPACKE OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
target_precompile_headers(gnuradio-cardiosep PRIVATE <gnuradio/block.h>)
set_target_properties(gnuradio-cardiosep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

if(NOT SKBUILD)
    install(TARGETS gnuradio-cardiosep EXPORT cardiosep)
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
    install(EXPORT cardiosep NAMESPACE gnuradio:: FILE gnuradio-cardiosepConfig.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-cardiosep)
    set(data_dir ${CMAKE_INSTALL_DATADIR})
else()
    set(data_dir ${SKBUILD_DATA_DIR}/share)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks)
