add_executable(cardiosep-node main.cc flags.cc listener.cc)
target_link_libraries(cardiosep-node PRIVATE cardiosep-engine)
target_compile_definitions(cardiosep-node PRIVATE CARDIOSEP_VERSION="${PROJECT_VERSION}")
set_target_properties(cardiosep-node PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
