#include "kernels/common/checksum.h"

#include <array>

uint32_t gr::cardiosep::kernels::checksum_of(std::string_view bytes)
{
    std::array<uint32_t, 256> of_byte;
    for (uint32_t byte = 0; byte < of_byte.size(); byte++) {
        uint32_t& rest = of_byte[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            rest = (rest >> 1) ^ (rest & 1 ? 0xEDB88320 : 0);
    }
    uint32_t rest = ~0u;
    for (const char byte : bytes)
        rest = (rest >> 8) ^ of_byte[uint8_t(rest ^ byte)];
    return ~rest;
}
