pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
find_package(OpenMP REQUIRED COMPONENTS CXX)

file(GLOB sources CONFIGURE_DEPENDS *.cc ../lapack/*.cc)
add_library(gnuradio-cardiosep ${library_type} ${sources})
target_link_libraries(gnuradio-cardiosep
    PUBLIC cardiosep-engine gnuradio::gnuradio-runtime
    PRIVATE Volk::volk PkgConfig::LAPACKE OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
target_precompile_headers(gnuradio-cardiosep PRIVATE <gnuradio/block.h>)
set_target_properties(gnuradio-cardiosep PROPERTIES INSTALL_RPATH $ORIGIN)

install_package(gnuradio-cardiosep gnuradio-cardiosep gnuradio:: gnuradio [[
find_dependency(Gnuradio 3.10)
find_dependency(cardiosep PATHS "${CMAKE_CURRENT_LIST_DIR}/../cardiosep" NO_DEFAULT_PATH)]])

if(SKBUILD)
    set(data_dir ${SKBUILD_DATA_DIR}/share)
else()
    set(data_dir ${CMAKE_INSTALL_DATADIR})
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks)
