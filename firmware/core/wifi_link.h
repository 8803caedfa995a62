// Stays on the saved network, and tries out new credentials before anyone saves them.
#pragma once

#include "board.h"

/** Set `saved` and zero the rest. Times are in milliseconds, and may wrap. */
typedef struct {
    const wifi_credentials* saved;
    wifi_credentials candidate;
    bool on_trial;
    uint32_t trial_began_ms;
    int trial_attempts;
    bool has_attempted;
    uint32_t attempt_began_ms;
} wifi_link;

typedef enum { TRIAL_NO_NEWS, TRIAL_PASSED, TRIAL_FAILED } trial_news;

/** Call often. After TRIAL_PASSED, save `candidate` or call wifi_link_return(). */
trial_news wifi_link_step(wifi_link* link, uint32_t now_ms);

/** Leaves the present network to try another. */
void wifi_link_try(wifi_link* link, const wifi_credentials* candidate, uint32_t now_ms);

/** Leaves the present network for the saved one. */
void wifi_link_return(wifi_link* link);

/** Lists the networks in range, each once at its strongest. During a trial it lists none. */
size_t wifi_link_scan(const wifi_link* link, access_point* found, size_t capacity);
