# The engine as WebAssembly, for python/cardiosep/page: engine.wasm, and engine.js, which loads it.
add_library(decoders STATIC decoders.c)
target_include_directories(decoders SYSTEM PUBLIC ${CARDIOSEP_SOURCES}/miniaudio)
target_compile_options(decoders PRIVATE -w -O2)
foreach(part DEVICE_IO THREADING ENCODING MP3 GENERATION ENGINE NODE_GRAPH RESOURCE_MANAGER)
    target_compile_definitions(decoders PUBLIC MA_NO_${part})
endforeach()

add_executable(engine analysis.cc bindings.cc sound_file.cc)
target_link_libraries(engine PRIVATE cardiosep-engine decoders)
target_link_options(engine PRIVATE --bind --no-entry -O1 -fwasm-exceptions
    -sMODULARIZE -sEXPORT_NAME=loadEngine -sENVIRONMENT=worker -sFILESYSTEM=0 -sASSERTIONS=0
    -sALLOW_MEMORY_GROWTH -Wl,--strip-all)
set_target_properties(engine PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
