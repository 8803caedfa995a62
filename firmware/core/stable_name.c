#include "stable_name.h"

#include <string.h>

stable_name stable_name_of(const uint8_t mac[MAC_BYTES])
{
    static const char DIGITS[] = "0123456789abcdef";
    stable_name name = {"cardiosep-"};
    char* out = name.text + strlen(name.text);
    for (int i = 0; i < MAC_BYTES; i++) {
        *out++ = DIGITS[mac[i] >> 4];
        *out++ = DIGITS[mac[i] & 15];
    }
    return name;
}
