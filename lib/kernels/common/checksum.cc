#include "checksum.h"

#include <zlib.h>

uint32_t gr::cardiosep::kernels::checksum_of(std::string_view bytes)
{
    return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}
