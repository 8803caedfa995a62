// The commands that a user may type on the console.
#pragma once

#include "settings_store.h"

#include <stddef.h>

/** All zeros is an empty line. */
typedef struct {
    char text[64];
    size_t length; // as typed, which may be more than `text` holds
} command_line;

/** Takes one typed byte, and at the end of a line obeys it. Returns true if that saved settings. */
bool command_type(command_line* line, uint8_t byte, settings_store* store);
