// What a user may set without a rebuild, and which values are allowed.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    WIFI_NAME_MAX = 32,
    WIFI_PASSWORD_MIN = 8,
    WIFI_PASSWORD_MAX = 64, // at this length it is the key itself, in hexadecimal
};

typedef struct {
    char name[WIFI_NAME_MAX + 1];         // empty until a network is set
    char password[WIFI_PASSWORD_MAX + 1]; // empty for an open network
} wifi_credentials;

typedef struct {
    wifi_credentials wifi;
    char destination[sizeof "255.255.255.255"];
    int32_t port;
    int32_t power_dbm;
    int32_t gain;
} settings;

/** Why no network could be joined with these, in words; NULL if one might be. */
const char* wifi_credentials_problem(const wifi_credentials* wifi);

bool wifi_credentials_equal(const wifi_credentials* a, const wifi_credentials* b);

/** What is wrong with the destination, port, power or gain, in words; NULL if nothing is. */
const char* settings_problem(const settings* values);
