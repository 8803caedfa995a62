#pragma once

#include "dense_layer.h"

#include <cstdint>
#include <string_view>

namespace gr::cardiosep::kernels {

//! Reads a file of little-endian numbers. Each fault is a std::invalid_argument with the cause.
class weights_reader
{
public:
    //! Checks the name that the file starts with, its version and the checksum at its end.
    weights_reader(std::string_view file,
                   std::string_view magic,
                   const char* kind,
                   uint32_t newest);

    uint32_t version() const { return d_version; }
    uint32_t number();
    void floats(float* values, size_t count);
    dense_layer matrix(size_t inputs, size_t outputs);
    //! A matrix, then its bias.
    dense_layer dense(size_t inputs, size_t outputs);
    void expect_end();

private:
    void copy(void* to, size_t bytes);

    std::string_view d_bytes;
    uint32_t d_version;
};

} // namespace gr::cardiosep::kernels
