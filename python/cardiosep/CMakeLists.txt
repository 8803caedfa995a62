# GNU Radio's package has named its interpreter; the python3 on PATH may be another.
if(NOT Python_EXECUTABLE AND PYTHON_EXECUTABLE)
    set(Python_EXECUTABLE ${PYTHON_EXECUTABLE})
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(native NO_EXTRAS ${sources})
target_link_libraries(native PRIVATE gnuradio-cardiosep)
target_precompile_headers(native PRIVATE bindings/binding.h)
target_compile_options(native PRIVATE -O1) # glue: it compiles twice as fast, and runs no slower

if(SKBUILD)
    set(GR_PYTHON_DIR .)
elseif(NOT GR_PYTHON_DIR)
    # Debian's Python looks in dist-packages under /usr and /usr/local.
    set(folder python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages)
    if(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX STREQUAL /usr)
        set(folder python3/dist-packages)
    elseif(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX STREQUAL /usr/local)
        string(REPLACE site- dist- folder ${folder})
    endif()
    set(GR_PYTHON_DIR lib/${folder})
endif()
set(package ${GR_PYTHON_DIR}/gnuradio/cardiosep)

install(TARGETS native DESTINATION ${package})
install(DIRECTORY ./ DESTINATION ${package} MESSAGE_NEVER
    REGEX "/(bindings|qa|__pycache__|CMakeLists.txt)$" EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/lib/kernels/guide/guide.weights DESTINATION ${package}/data)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/grc DESTINATION ${package} MESSAGE_NEVER)
if(SKBUILD)
    return()
endif()

# The library and the command find their parts relative to themselves, so any prefix works.
get_filename_component(python_dir ${GR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH library_dir ${python_dir}/gnuradio/cardiosep ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(native PROPERTIES INSTALL_RPATH $ORIGIN/${library_dir})
file(RELATIVE_PATH PYTHON_DIR_FROM_BIN ${CMAKE_INSTALL_FULL_BINDIR} ${python_dir})
configure_file(${PROJECT_SOURCE_DIR}/tools/cardiosep.in cardiosep @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/cardiosep TYPE BIN)

# The Python tests run on a copy that is installed inside the build tree.
set(stage ${PROJECT_BINARY_DIR}/stage)
add_test(NAME stage COMMAND ${CMAKE_COMMAND} -E env DESTDIR=${stage}
    ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR})
add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(stage PROPERTIES FIXTURES_SETUP staged)
set_tests_properties(python PROPERTIES FIXTURES_REQUIRED staged TIMEOUT 3000
    ENVIRONMENT "PYTHONPATH=${stage}${python_dir}")
