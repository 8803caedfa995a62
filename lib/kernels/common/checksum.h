#pragma once

#include <cstdint>
#include <string_view>

namespace gr::cardiosep::kernels {

//! The CRC-32 of ZIP and PNG.
uint32_t checksum_of(std::string_view bytes);

} // namespace gr::cardiosep::kernels
