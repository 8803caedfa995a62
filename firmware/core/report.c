#include "report.h"
#include "board.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { WEAK_SIGNAL_DBM = -75 };

// ESP-IDF's codes for a disconnection.
enum {
    AUTHENTICATION_EXPIRED = 2,
    FOUR_WAY_HANDSHAKE_TIMEOUT = 15,
    BEACON_TIMEOUT = 200,
    NO_ACCESS_POINT = 201,
    AUTHENTICATION_FAILED = 202,
    HANDSHAKE_TIMEOUT = 204,
    INCOMPATIBLE_SECURITY = 210,
    SECURITY_TOO_WEAK = 211,
};

void report_line(const char* format, ...)
{
    char line[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    board_print(line);
}

static const char* reset_words(int code)
{
    switch (code) {
    case RESET_POWER_ON:
    case RESET_PIN:
        return "power-on or the reset button";
    case RESET_SOFTWARE:
        return "a restart that the firmware asked for";
    case RESET_USB:
    case RESET_JTAG:
        return "a reset by the computer";
    case RESET_PANIC:
    case RESET_LOCKUP:
        return "a crash";
    case RESET_INTERRUPT_WATCHDOG:
    case RESET_TASK_WATCHDOG:
    case RESET_OTHER_WATCHDOG:
        return "a watchdog's reset";
    case RESET_BROWNOUT:
    case RESET_POWER_GLITCH:
        return "a brownout: check the battery and the cable, or lower the power";
    default:
        return "a reset of another kind";
    }
}

static const char* disconnection_words(int code)
{
    switch (code) {
    case 0:
        return "no answer or no address yet";
    case AUTHENTICATION_EXPIRED:
        return "the access point does not answer; on a small C3 board, try \"set power 9\"";
    case FOUR_WAY_HANDSHAKE_TIMEOUT:
    case AUTHENTICATION_FAILED:
    case HANDSHAKE_TIMEOUT:
        return "the password is probably wrong";
    case BEACON_TIMEOUT:
        return "the signal was lost";
    case NO_ACCESS_POINT:
        return "no 2.4 GHz network of that name is in range";
    case INCOMPATIBLE_SECURITY:
    case SECURITY_TOO_WEAK:
        return "the network must be WPA2 or later with a password, or open without one";
    default:
        return "see ESP-IDF's Wi-Fi reason codes";
    }
}

void report_start(const char* name, int reset_code)
{
    report_line("this is %s", name);
    report_line("started (reason %d) after %s", reset_code, reset_words(reset_code));
}

void report_settings(const settings* values)
{
    report_line("Wi-Fi \"%s\", destination %s, port %" PRId32 ", power %" PRId32
                " dBm, gain %" PRId32,
                values->wifi.name,
                values->destination,
                values->port,
                values->power_dbm,
                values->gain);
}

void report_commands(void)
{
    report_line("commands: show, set destination ADDRESS, set port N, set power DBM, set gain N, "
                "forget");
}

void report_radio_failure(const char* what)
{
    const int code = board_disconnection_reason();
    report_line("%s (reason %d): %s", what, code, disconnection_words(code));
}

void report_connection(const wifi_credentials* wifi)
{
    int signal_dbm;
    const char* problem = wifi_credentials_problem(wifi);
    if (problem) {
        report_line("%s", problem);
    } else if (board_radio_state() == RADIO_ONLINE && board_signal_dbm(&signal_dbm)) {
        report_line("signal %d dBm%s", signal_dbm, signal_dbm < WEAK_SIGNAL_DBM ? ", weak" : "");
    } else {
        report_radio_failure("not connected");
    }
}

void report_audio(const capture_state* capture, const sender_state* sender)
{
    report_line("sent %" PRIu32 ", dropped %" PRIu32 ", overruns %" PRIu32
                ", clipped samples %" PRIu32,
                atomic_load(&sender->sent),
                atomic_load(&sender->dropped) + atomic_load(&capture->queue_drops),
                atomic_load(&capture->overruns),
                atomic_load(&capture->clipped_samples));
    if (capture_microphone_is_dead(capture)) {
        report_line("the microphone gives a constant value: check its L/R pin against the slot "
                    "setting, then SD and VDD");
    }
}
