#include "settings.h"

#include <stdlib.h>
#include <string.h>

const char* wifi_credentials_problem(const wifi_credentials* wifi)
{
    const size_t length = strlen(wifi->password);
    if (wifi->name[0] == '\0') {
        return "no Wi-Fi network is set: set one over USB with an Improv client";
    }
    if ((length > 0 && length < WIFI_PASSWORD_MIN) ||
        (length == WIFI_PASSWORD_MAX &&
         strspn(wifi->password, "0123456789abcdefABCDEF") < length)) {
        return "a Wi-Fi password has 8 to 63 characters, or 64 hexadecimal digits";
    }
    return NULL;
}

bool wifi_credentials_equal(const wifi_credentials* a, const wifi_credentials* b)
{
    return strcmp(a->name, b->name) == 0 && strcmp(a->password, b->password) == 0;
}

// lwIP's own parser would take "192.168.1" and "192.168.1.010" for other addresses.
static bool is_dotted_quad(const char* text)
{
    for (int part = 0; part < 4; part++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits < 1 || digits > 3 || (digits > 1 && text[0] == '0') || atoi(text) > 255 ||
            text[digits] != (part < 3 ? '.' : '\0')) {
            return false;
        }
        text += digits + 1;
    }
    return true;
}

static bool leaves_the_board(const char* address)
{
    enum { LOOPBACK = 127, FIRST_RESERVED = 240 };
    const int first = atoi(address);
    return (first != 0 && first != LOOPBACK && first < FIRST_RESERVED) ||
           strcmp(address, "255.255.255.255") == 0;
}

const char* settings_problem(const settings* values)
{
    if (!is_dotted_quad(values->destination) || !leaves_the_board(values->destination)) {
        return "the destination is a multicast group or a computer's IPv4 address, "
               "such as 192.168.1.20";
    }
    if (values->port < 1 || values->port > UINT16_MAX) {
        return "the port is a whole number from 1 to 65535";
    }
    if (values->power_dbm < 2 || values->power_dbm > 20) {
        return "the power is a whole number of dBm from 2 to 20";
    }
    if (values->gain < 1 || values->gain > 256) {
        return "the gain is a whole number from 1 to 256";
    }
    return NULL;
}
