add_executable(kernel_tests kernel_tests.cc)
target_link_libraries(kernel_tests PRIVATE cardiosep-kernels)
add_test(NAME kernels COMMAND kernel_tests)
target_compile_definitions(kernel_tests PRIVATE
    GUIDE_WEIGHTS="${PROJECT_SOURCE_DIR}/lib/kernels/guide/guide.weights")
