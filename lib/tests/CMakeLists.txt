pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)

foreach(name kernel engine)
    add_executable(${name}_tests ${name}_tests.cc expect.cc)
    target_link_libraries(${name}_tests PRIVATE cardiosep-engine PkgConfig::HIGHWAY)
    add_test(NAME ${name}s COMMAND ${name}_tests)
endforeach()
