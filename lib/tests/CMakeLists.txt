pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)

add_executable(kernel_tests kernel_tests.cc)
target_link_libraries(kernel_tests PRIVATE cardiosep-engine PkgConfig::HIGHWAY)
add_test(NAME kernels COMMAND kernel_tests)
