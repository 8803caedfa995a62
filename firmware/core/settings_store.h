// Keeps the settings in flash. Whichever was changed last, there or in menuconfig, holds.
#pragma once

#include "settings.h"

/** This is also the saved record, so a change of layout needs a new `format`. */
typedef struct {
    uint32_t format;
    settings current;
    settings built_in; // saved too, to tell at the next start what menuconfig has changed
} settings_store;

void settings_store_open(settings_store* store, const settings* built_in);

/** Saves `wanted` and makes it current. Returns NULL, or in words why nothing has changed. */
const char* settings_store_change(settings_store* store, const settings* wanted);
