// What the core asks of the hardware. firmware/main supplies it on a chip, firmware/host on a PC.
// All of it is called from one task.
#pragma once

#include "settings.h"

#include <stddef.h>

/** Prints one line on the console. */
void board_print(const char* line);

/** Writes bytes on the console exactly as they are, with no other output among them. */
void board_write(const uint8_t* bytes, size_t size);

/** Reads the saved record. Returns false unless there is one of exactly this size. */
bool board_load(void* record, size_t size);

/** Replaces the saved record. Returns false on failure. */
bool board_save(const void* record, size_t size);

typedef enum { RADIO_IDLE, RADIO_JOINING, RADIO_ONLINE } radio_state;

typedef struct {
    char name[WIFI_NAME_MAX + 1]; // empty for a hidden network
    int signal_dbm;
    bool secured;
} access_point;

/** Begins one attempt on the network's strongest access point. Only while the radio is idle. */
void board_join(const wifi_credentials* wifi);

/** Returns with the radio idle. Nothing that an earlier attempt began can bring it online. */
void board_leave(void);

/** Online means that the board has an address. A failure or a lost link makes it idle. */
radio_state board_radio_state(void);

/** ESP-IDF's code for why the radio last became idle; 0 once an access point has accepted it. */
int board_disconnection_reason(void);

/** Returns false unless the board is on a network. */
bool board_signal_dbm(int* signal_dbm);

/** Searches every channel, which takes seconds, for the strongest few. Not while joining. */
size_t board_scan(access_point* found, size_t capacity);
