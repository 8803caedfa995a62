#include "settings_store.h"
#include "board.h"

#include <string.h>

enum { FORMAT = 1 };

static bool is_sound(const settings* values)
{
    return memchr(values->wifi.name, 0, sizeof values->wifi.name) &&
           memchr(values->wifi.password, 0, sizeof values->wifi.password) &&
           memchr(values->destination, 0, sizeof values->destination) && !settings_problem(values);
}

static settings carried_over(const settings_store* saved, const settings* built_in)
{
    const settings* chosen = &saved->current;
    const settings* before = &saved->built_in;
    settings result = *built_in;
    // A build that names no network does not take away one that was set over USB.
    const bool was_set_over_usb = !wifi_credentials_equal(&chosen->wifi, &before->wifi);
    if (wifi_credentials_equal(&built_in->wifi, &before->wifi) ||
        (built_in->wifi.name[0] == '\0' && was_set_over_usb)) {
        result.wifi = chosen->wifi;
    }
    if (strcmp(built_in->destination, before->destination) == 0) {
        memcpy(result.destination, chosen->destination, sizeof result.destination);
    }
    if (built_in->port == before->port) {
        result.port = chosen->port;
    }
    if (built_in->power_dbm == before->power_dbm) {
        result.power_dbm = chosen->power_dbm;
    }
    if (built_in->gain == before->gain) {
        result.gain = chosen->gain;
    }
    return result;
}

static bool are_equal(const settings* a, const settings* b)
{
    return wifi_credentials_equal(&a->wifi, &b->wifi) &&
           strcmp(a->destination, b->destination) == 0 && a->port == b->port &&
           a->power_dbm == b->power_dbm && a->gain == b->gain;
}

void settings_store_open(settings_store* store, const settings* built_in)
{
    *store = (settings_store){.format = FORMAT, .current = *built_in, .built_in = *built_in};
    settings_store saved;
    if (board_load(&saved, sizeof saved) && saved.format == FORMAT && is_sound(&saved.current) &&
        is_sound(&saved.built_in)) {
        store->current = carried_over(&saved, built_in);
        // Otherwise undoing a change in menuconfig would bring an overruled value back.
        if (!are_equal(&saved.built_in, built_in)) {
            board_save(store, sizeof *store);
        }
    }
}

const char* settings_store_change(settings_store* store, const settings* wanted)
{
    const char* problem = settings_problem(wanted);
    if (problem) {
        return problem;
    }
    settings_store changed = *store;
    changed.current = *wanted;
    if (!board_save(&changed, sizeof changed)) {
        return "the flash memory could not be written";
    }
    *store = changed;
    return NULL;
}
