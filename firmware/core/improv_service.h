// Answers an Improv client: the state, what the device is, the networks in range, new credentials.
#pragma once

#include "settings_store.h"
#include "wifi_link.h"

/** Each text is cut to 60 bytes in an answer. */
typedef struct {
    const char* name;
    const char* version;
    const char* chip;
} device_identity;

typedef struct {
    device_identity identity;
    settings_store* store;
    wifi_link* link;
} improv_service;

/** `request` is the data of a packet of that type. */
void improv_answer(improv_service* service, const uint8_t* request, size_t size, uint32_t now_ms);

void improv_answer_damaged_packet(void);

/** Saves credentials that have passed their trial, and tells the client either way. */
void improv_end_trial(improv_service* service, bool passed);
