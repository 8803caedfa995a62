#include "improv_service.h"
#include "improv_packet.h"
#include "report.h"

#include <stdio.h>
#include <string.h>

enum { SET_WIFI = 1, GET_STATE = 2, GET_IDENTITY = 3, SCAN = 4 };
enum { READY = 2, PROVISIONING = 3, PROVISIONED = 4 };
enum {
    NO_ERROR = 0,
    INVALID_REQUEST = 1,
    UNKNOWN_COMMAND = 2,
    UNABLE_TO_CONNECT = 3,
    OTHER_ERROR = 0xFF,
};
enum { RESULT_TEXTS_MAX = 4, RESULT_TEXT_MAX = 60, ACCESS_POINTS_MAX = 40 };
_Static_assert(2 + RESULT_TEXTS_MAX * (1 + RESULT_TEXT_MAX) <= IMPROV_DATA_MAX, "a result fits");

static void send_state(uint8_t state)
{
    improv_send(IMPROV_STATE, &state, 1);
}

static void send_error(uint8_t error)
{
    improv_send(IMPROV_ERROR, &error, 1);
}

/** The texts end at the first NULL. */
static void send_result(uint8_t command, const char* const texts[RESULT_TEXTS_MAX])
{
    uint8_t result[IMPROV_DATA_MAX] = {command};
    size_t size = 2;
    for (int i = 0; i < RESULT_TEXTS_MAX && texts[i]; i++) {
        const size_t whole = strlen(texts[i]);
        const size_t length = whole < RESULT_TEXT_MAX ? whole : RESULT_TEXT_MAX;
        result[size++] = (uint8_t)length;
        memcpy(result + size, texts[i], length);
        size += length;
    }
    result[1] = (uint8_t)(size - 2);
    improv_send(IMPROV_RESULT, result, (uint8_t)size);
}

#define SEND_RESULT(command, ...)                                                                  \
    send_result(command, (const char* [RESULT_TEXTS_MAX]){__VA_ARGS__})

/** Copies bytes into an array of zeros, unless they could not be read back as a string. */
static bool copy_text(char* text, size_t longest, const uint8_t* bytes, size_t length)
{
    if (length > longest || memchr(bytes, 0, length)) {
        return false;
    }
    memcpy(text, bytes, length);
    return true;
}

static void set_wifi(improv_service* service, const uint8_t* data, size_t size, uint32_t now_ms)
{
    // The name, then the password, each after a byte that gives its length.
    const size_t password_at = size > 0 ? (size_t)data[0] + 2 : 2;
    if (password_at > size || password_at + data[password_at - 1] != size) {
        send_error(INVALID_REQUEST);
        return;
    }
    wifi_credentials wifi = {0};
    const bool fits =
        data[0] > 0 && copy_text(wifi.name, WIFI_NAME_MAX, data + 1, data[0]) &&
        copy_text(wifi.password, WIFI_PASSWORD_MAX, data + password_at, size - password_at);
    const char* problem = fits ? wifi_credentials_problem(&wifi)
                               : "a Wi-Fi name is 1 to 32 bytes of text, and a password at most 64";
    if (problem) {
        report_line("not changed: %s", problem);
        send_error(UNABLE_TO_CONNECT); // the one error that clients put into words
        return;
    }
    send_state(PROVISIONING);
    wifi_link_try(service->link, &wifi, now_ms);
}

// Only when asked: a client would take the return to the old network for success on the new one.
static void tell_state(const improv_service* service)
{
    if (service->link->on_trial) {
        send_state(PROVISIONING);
    } else if (board_radio_state() == RADIO_ONLINE) {
        send_state(PROVISIONED);
        SEND_RESULT(GET_STATE, NULL); // the board has no web page to name
    } else {
        send_state(READY);
    }
}

static void list_networks(const improv_service* service)
{
    static access_point found[ACCESS_POINTS_MAX];
    const size_t count = wifi_link_scan(service->link, found, ACCESS_POINTS_MAX);
    for (size_t i = 0; i < count; i++) {
        char signal[sizeof "-2147483648"];
        snprintf(signal, sizeof signal, "%d", found[i].signal_dbm);
        SEND_RESULT(SCAN, found[i].name, signal, found[i].secured ? "YES" : "NO");
    }
    SEND_RESULT(SCAN, NULL);
}

void improv_answer(improv_service* service, const uint8_t* request, size_t size, uint32_t now_ms)
{
    if (size < 2 || request[1] != size - 2) {
        send_error(INVALID_REQUEST);
        return;
    }
    send_error(NO_ERROR);
    const device_identity* identity = &service->identity;
    switch (request[0]) {
    case SET_WIFI:
        set_wifi(service, request + 2, size - 2, now_ms);
        break;
    case GET_STATE:
        tell_state(service);
        break;
    case GET_IDENTITY:
        SEND_RESULT(GET_IDENTITY, "cardiosep", identity->version, identity->chip, identity->name);
        break;
    case SCAN:
        list_networks(service);
        break;
    default:
        send_error(UNKNOWN_COMMAND);
    }
}

void improv_answer_damaged_packet(void)
{
    send_error(INVALID_REQUEST);
}

void improv_end_trial(improv_service* service, bool passed)
{
    if (!passed) {
        report_radio_failure("not changed: could not join the new network");
        send_state(READY);
        send_error(UNABLE_TO_CONNECT);
        return;
    }
    settings wanted = service->store->current;
    wanted.wifi = service->link->candidate;
    const char* problem = settings_store_change(service->store, &wanted);
    if (problem) {
        wifi_link_return(service->link);
        report_line("not changed: %s", problem);
        send_state(READY);
        send_error(OTHER_ERROR);
        return;
    }
    report_settings(&wanted);
    send_state(PROVISIONED);
    SEND_RESULT(SET_WIFI, NULL);
}
