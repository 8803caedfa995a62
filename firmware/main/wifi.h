#pragma once

#include <stdint.h>

/** Joins the configured network in the background, and again whenever the link drops. */
void wifi_start(const char* hostname);

/** Zero while the device has no address; otherwise a number that is new for each connection. */
uint32_t wifi_connection(void);
