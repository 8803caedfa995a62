#pragma once

#include <stdint.h>

/** Turns the radio on, idle. The core then steers it through board.h. */
void wifi_start(const char* hostname, int power_dbm);

/** Zero while the device has no address; otherwise a number that is new for each connection. */
uint32_t wifi_connection(void);
