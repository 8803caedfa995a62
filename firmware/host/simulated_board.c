#undef NDEBUG
#include "simulated_board.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

enum { WRONG_PASSWORD = 15, SIGNAL_LOST = 200, NO_SUCH_NETWORK = 201 };

simulated_board board;

void simulate_access_point(const char* name, const char* password, int signal_dbm)
{
    assert(board.in_range_count < SIMULATED_ACCESS_POINTS_MAX);
    simulated_access_point* added = &board.in_range[board.in_range_count++];
    *added = (simulated_access_point){.signal_dbm = signal_dbm};
    snprintf(added->wifi.name, sizeof added->wifi.name, "%s", name);
    snprintf(added->wifi.password, sizeof added->wifi.password, "%s", password);
}

static const simulated_access_point* strongest_wanted(void)
{
    const simulated_access_point* best = NULL;
    for (size_t i = 0; i < board.in_range_count; i++) {
        const simulated_access_point* each = &board.in_range[i];
        if (strcmp(each->wifi.name, board.wanted.name) == 0 &&
            (!best || each->signal_dbm > best->signal_dbm)) {
            best = each;
        }
    }
    return best;
}

static void disconnect(int reason)
{
    board.radio = RADIO_IDLE;
    board.disconnection_reason = reason;
}

void simulate_time(uint32_t elapsed_ms)
{
    board.now_ms += elapsed_ms;
    const simulated_access_point* found = strongest_wanted();
    if (board.radio == RADIO_ONLINE && !found) {
        disconnect(SIGNAL_LOST);
    } else if (board.radio == RADIO_JOINING &&
               board.now_ms - board.join_began_ms >= SIMULATED_JOIN_MS) {
        if (!found) {
            disconnect(NO_SUCH_NETWORK);
        } else if (!wifi_credentials_equal(&found->wifi, &board.wanted)) {
            disconnect(WRONG_PASSWORD);
        } else {
            board.radio = found->gives_no_address ? RADIO_JOINING : RADIO_ONLINE;
            board.disconnection_reason = 0;
        }
    }
}

void board_write(const uint8_t* bytes, size_t size)
{
    if (size <= sizeof board.output - board.output_size) {
        memcpy(board.output + board.output_size, bytes, size);
        board.output_size += size;
    }
}

void board_print(const char* line)
{
    char logged[300];
    snprintf(logged, sizeof logged, "I (%u) stethoscope: %s\r\n", board.now_ms, line);
    board_write((const uint8_t*)logged, strlen(logged));
}

bool board_load(void* record, size_t size)
{
    if (size != board.flash_size) {
        return false;
    }
    memcpy(record, board.flash, size);
    return true;
}

bool board_save(const void* record, size_t size)
{
    assert(size <= sizeof board.flash);
    if (board.flash_is_broken) {
        return false;
    }
    memcpy(board.flash, record, size);
    board.flash_size = size;
    board.flash_writes++;
    return true;
}

void board_join(const wifi_credentials* wifi)
{
    assert(board.radio == RADIO_IDLE);
    board.radio = RADIO_JOINING;
    board.wanted = *wifi;
    board.join_began_ms = board.now_ms;
    board.attempts++;
}

void board_leave(void)
{
    board.radio = RADIO_IDLE;
}

radio_state board_radio_state(void)
{
    return board.radio;
}

int board_disconnection_reason(void)
{
    return board.disconnection_reason;
}

bool board_signal_dbm(int* signal_dbm)
{
    const simulated_access_point* found = strongest_wanted();
    if (board.radio != RADIO_ONLINE || !found) {
        return false;
    }
    *signal_dbm = found->signal_dbm;
    return true;
}

size_t board_scan(access_point* found, size_t capacity)
{
    assert(board.radio != RADIO_JOINING);
    size_t count = 0;
    for (; count < board.in_range_count && count < capacity; count++) {
        const simulated_access_point* each = &board.in_range[count];
        found[count] = (access_point){.signal_dbm = each->signal_dbm,
                                      .secured = each->wifi.password[0] != '\0'};
        memcpy(found[count].name, each->wifi.name, sizeof each->wifi.name);
    }
    return count;
}
