// What the board says on its console.
#pragma once

#include "capture.h"
#include "sender.h"
#include "settings.h"

/** ESP-IDF's codes for why the chip started. firmware/main checks that they still are. */
typedef enum {
    RESET_POWER_ON = 1,
    RESET_PIN = 2,
    RESET_SOFTWARE = 3,
    RESET_PANIC = 4,
    RESET_INTERRUPT_WATCHDOG = 5,
    RESET_TASK_WATCHDOG = 6,
    RESET_OTHER_WATCHDOG = 7,
    RESET_BROWNOUT = 9,
    RESET_USB = 11,
    RESET_JTAG = 12,
    RESET_POWER_GLITCH = 14,
    RESET_LOCKUP = 15,
} reset_reason;

__attribute__((format(printf, 1, 2))) void report_line(const char* format, ...);

void report_start(const char* name, int reset_code);

/** All but the password. */
void report_settings(const settings* values);

void report_commands(void);

/** Prints `what`, then why the radio last became idle. */
void report_radio_failure(const char* what);

/** The signal's strength, or why there is no connection. */
void report_connection(const wifi_credentials* wifi);

/** The totals, and a warning of a dead microphone. */
void report_audio(const capture_state* capture, const sender_state* sender);
