// The settings from menuconfig. Stops the build on one that cannot work.
#pragma once

#include "settings.h"

#include "sdkconfig.h"

_Static_assert(sizeof CONFIG_STETHOSCOPE_WIFI_NAME - 1 <= WIFI_NAME_MAX,
               "a Wi-Fi name has at most 32 bytes: change it in idf.py menuconfig");
_Static_assert(sizeof CONFIG_STETHOSCOPE_WIFI_PASSWORD == 1 ||
                   (sizeof CONFIG_STETHOSCOPE_WIFI_PASSWORD - 1 >= WIFI_PASSWORD_MIN &&
                    sizeof CONFIG_STETHOSCOPE_WIFI_PASSWORD - 1 <= WIFI_PASSWORD_MAX),
               "a Wi-Fi password has 8 to 64 bytes, or none: change it in idf.py menuconfig");

#ifdef DESTINATION_IS_REFUSED
#error                                                                                             \
    "the destination is not a multicast group or a computer's IPv4 address: see idf.py menuconfig"
#endif

static const settings BUILT_IN_SETTINGS = {
    .wifi = {.name = CONFIG_STETHOSCOPE_WIFI_NAME, .password = CONFIG_STETHOSCOPE_WIFI_PASSWORD},
    .destination = CONFIG_STETHOSCOPE_DESTINATION,
    .port = CONFIG_STETHOSCOPE_PORT,
    .power_dbm = CONFIG_STETHOSCOPE_POWER_DBM,
    .gain = CONFIG_STETHOSCOPE_GAIN,
};
