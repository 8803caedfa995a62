include(CMakePackageConfigHelpers)

# Raise it with each release that changes a class or a function under include/.
set(abi_version 4)

if(SKBUILD OR CARDIOSEP_SOURCES) # a wheel, a page and the node are each one self-contained file
    set(library_type STATIC)
else()
    set(library_type SHARED)
endif()

# Installs a library, its folder of include/, and what find_package(package) reads.
function(install_package package target namespace headers dependencies)
    if(library_type STREQUAL STATIC)
        return()
    endif()
    set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${abi_version})
    install(TARGETS ${target} EXPORT ${package})
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/${headers} TYPE INCLUDE)

    set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${package})
    set(config ${CMAKE_CURRENT_BINARY_DIR}/${package}Config)
    install(EXPORT ${package} NAMESPACE ${namespace} FILE ${package}Targets.cmake
        DESTINATION ${folder})
    file(CONFIGURE OUTPUT ${config}.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
@dependencies@
include("${CMAKE_CURRENT_LIST_DIR}/@package@Targets.cmake")
]])
    write_basic_package_version_file(${config}Version.cmake COMPATIBILITY SameMajorVersion)
    install(FILES ${config}.cmake ${config}Version.cmake DESTINATION ${folder})
endfunction()
