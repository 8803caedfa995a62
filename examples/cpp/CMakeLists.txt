cmake_minimum_required(VERSION 3.18)
project(cardiosep_examples C CXX)

# The engine alone, which needs no GNU Radio.
find_package(cardiosep 0.4 REQUIRED)
add_executable(analyze_stream analyze_stream.cc)
target_link_libraries(analyze_stream PRIVATE cardiosep::engine)

# The blocks, if they are installed too.
find_package(gnuradio-cardiosep 0.4)
if(gnuradio-cardiosep_FOUND)
    add_executable(flowgraph flowgraph.cc)
    target_link_libraries(flowgraph PRIVATE gnuradio::gnuradio-cardiosep)
endif()
