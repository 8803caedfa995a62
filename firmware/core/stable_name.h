#pragma once

#include <stdint.h>

enum {
    MAC_BYTES = 6,
    STABLE_NAME_LENGTH = sizeof "cardiosep-" - 1 + 2 * MAC_BYTES,
};

/** What a board is called, whatever its address and however often it restarts. */
typedef struct {
    char text[STABLE_NAME_LENGTH + 1];
} stable_name;

stable_name stable_name_of(const uint8_t mac[MAC_BYTES]);
