// The serial line. An S3 or a C3 has two, a UART and its own USB port, and a board may bring out
// either. ESP-IDF prints on both but reads only one, so this reads their drivers itself.
#pragma once

#include <stddef.h>
#include <stdint.h>

void serial_line_start(void);

/** Takes the bytes that are waiting, untranslated, and returns their number. */
size_t serial_line_read(uint8_t* bytes, size_t capacity);
