// board.h without a board: access points, a flash memory and a console, in simulated time.
#pragma once

#include "board.h"

enum { SIMULATED_JOIN_MS = 2500, SIMULATED_ACCESS_POINTS_MAX = 64 };

typedef struct {
    wifi_credentials wifi;
    int signal_dbm;
    bool gives_no_address;
} simulated_access_point;

/** All zeros is a new board with no network in range. */
typedef struct {
    uint32_t now_ms;

    simulated_access_point in_range[SIMULATED_ACCESS_POINTS_MAX];
    size_t in_range_count;
    radio_state radio;
    wifi_credentials wanted;
    uint32_t join_began_ms;
    int disconnection_reason;
    int attempts;

    uint8_t flash[512];
    size_t flash_size;
    bool flash_is_broken;
    int flash_writes;

    uint8_t output[1 << 16]; // the oldest is kept when it is full
    size_t output_size;
} simulated_board;

extern simulated_board board;

void simulate_access_point(const char* name, const char* password, int signal_dbm);

/** Moves time on, and with it an attempt to join. */
void simulate_time(uint32_t elapsed_ms);
