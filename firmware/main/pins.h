// Stops the build on a pin that cannot work. Kconfig's ranges cannot have holes.
#pragma once

#include "sdkconfig.h"

#if CONFIG_IDF_TARGET_ESP32
#define PIN_IS_MISSING(pin) ((pin) == 24 || ((pin) >= 28 && (pin) <= 31))
#define PIN_IS_FLASH(pin) ((pin) >= 6 && (pin) <= 11)
#elif CONFIG_IDF_TARGET_ESP32S3
#define PIN_IS_MISSING(pin) ((pin) >= 22 && (pin) <= 25)
#define PIN_IS_FLASH(pin) ((pin) >= 26 && (pin) <= 32)
#elif CONFIG_IDF_TARGET_ESP32C3
#define PIN_IS_MISSING(pin) 0
#define PIN_IS_FLASH(pin) ((pin) >= 11 && (pin) <= 17) // 11 is its power supply
#else
#error "choose a known chip: idf.py set-target esp32, esp32s3 or esp32c3"
#endif

#define ANY_PIN(test)                                                                              \
    (test(CONFIG_STETHOSCOPE_PIN_SCK) || test(CONFIG_STETHOSCOPE_PIN_WS) ||                        \
     test(CONFIG_STETHOSCOPE_PIN_SD))

#if ANY_PIN(PIN_IS_MISSING)
#error "this chip lacks one of the microphone's pins: change it in idf.py menuconfig"
#elif ANY_PIN(PIN_IS_FLASH)
#error "one of the microphone's pins belongs to the flash memory: change it in idf.py menuconfig"
#elif CONFIG_STETHOSCOPE_PIN_SCK == CONFIG_STETHOSCOPE_PIN_WS ||                                   \
    CONFIG_STETHOSCOPE_PIN_SCK == CONFIG_STETHOSCOPE_PIN_SD ||                                     \
    CONFIG_STETHOSCOPE_PIN_WS == CONFIG_STETHOSCOPE_PIN_SD
#error "two of the microphone's wires are on one pin: change it in idf.py menuconfig"
#endif
