#include "wifi_link.h"

#include <string.h>

enum {
    ATTEMPT_SPACING_MS = 1000, // for attempts that fail at once
    TRIAL_ATTEMPTS = 3,        // a right password can fail once on a weak signal
    PATIENCE_MS = 25000,       // Improv clients wait 30 s for an answer
};

void wifi_link_return(wifi_link* link)
{
    board_leave();
    link->on_trial = false;
    link->has_attempted = false;
}

void wifi_link_try(wifi_link* link, const wifi_credentials* candidate, uint32_t now_ms)
{
    wifi_link_return(link);
    link->candidate = *candidate;
    link->on_trial = true;
    link->trial_began_ms = now_ms;
    link->trial_attempts = 0;
}

static void attempt(wifi_link* link, uint32_t now_ms)
{
    const wifi_credentials* wifi = link->on_trial ? &link->candidate : link->saved;
    if (!wifi_credentials_problem(wifi)) {
        board_join(wifi);
        link->has_attempted = true;
        link->attempt_began_ms = now_ms;
        link->trial_attempts += link->on_trial;
    }
}

trial_news wifi_link_step(wifi_link* link, uint32_t now_ms)
{
    const radio_state radio = board_radio_state();
    if (link->on_trial && radio == RADIO_ONLINE) {
        link->on_trial = false;
        return TRIAL_PASSED;
    }
    if (link->on_trial && ((radio == RADIO_IDLE && link->trial_attempts == TRIAL_ATTEMPTS) ||
                           now_ms - link->trial_began_ms >= PATIENCE_MS)) {
        wifi_link_return(link);
        return TRIAL_FAILED;
    }

    const uint32_t attempt_ms = now_ms - link->attempt_began_ms;
    if (radio == RADIO_JOINING && attempt_ms >= PATIENCE_MS) {
        board_leave(); // the access point gives no address, and the driver would wait for ever
    } else if (radio == RADIO_IDLE && (!link->has_attempted || attempt_ms >= ATTEMPT_SPACING_MS)) {
        attempt(link, now_ms);
    }
    return TRIAL_NO_NEWS;
}

size_t wifi_link_scan(const wifi_link* link, access_point* found, size_t capacity)
{
    if (link->on_trial) {
        return 0;
    }
    if (board_radio_state() == RADIO_JOINING) {
        board_leave();
    }
    const size_t heard = board_scan(found, capacity);
    size_t listed = 0;
    for (size_t i = 0; i < heard; i++) {
        size_t place = 0;
        while (place < listed && strcmp(found[place].name, found[i].name) != 0) {
            place++;
        }
        if (place == listed && found[i].name[0] != '\0') {
            found[listed++] = found[i];
        } else if (place < listed && found[i].signal_dbm > found[place].signal_dbm) {
            found[place] = found[i];
        }
    }
    return listed;
}
