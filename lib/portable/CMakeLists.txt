# The engine for a target that has none of the distribution's libraries: a browser, or a phone.
# Highway is headers alone. CARDIOSEP_SOURCES has what requirements.txt names, unpacked.
set(headers ${CMAKE_CURRENT_BINARY_DIR}/headers) # the rest of /usr/include is not for this target
file(MAKE_DIRECTORY ${headers})
file(CREATE_LINK /usr/include/hwy ${headers}/hwy SYMBOLIC)

set(soxr_sources soxr data-io dbesi0 filter fft4g64 cr cr32s pffft32s util32s)
list(TRANSFORM soxr_sources REPLACE .+ ${CARDIOSEP_SOURCES}/libsoxr/src/\\0.c)
add_library(soxr STATIC ${soxr_sources} vector_fft.c)
target_include_directories(soxr SYSTEM PUBLIC ${CARDIOSEP_SOURCES}/libsoxr/src .)
target_compile_definitions(soxr PRIVATE SOXR_LIB)
target_compile_options(soxr PRIVATE -w)
if(EMSCRIPTEN)
    target_compile_options(soxr PRIVATE -msse -Di386) # SSE is translated, if it is asked for
endif()

add_library(portable STATIC checksum.cc complex_fft.cc)
target_include_directories(portable PRIVATE ..)
target_include_directories(portable SYSTEM PUBLIC ${headers})
target_compile_definitions(portable PUBLIC HWY_COMPILE_ONLY_STATIC)
target_link_libraries(portable PUBLIC soxr)
