// Everything but the sound: shares the console between Improv and typed commands, keeps Wi-Fi up
// and reports.
#pragma once

#include "capture.h"
#include "commands.h"
#include "improv_packet.h"
#include "improv_service.h"
#include "sender.h"

/** It points into itself, so it must stay where it was started. */
typedef struct {
    settings_store store;
    wifi_link link;
    improv_service improv;
    improv_parser parser;
    command_line line;
    const capture_state* capture;
    const sender_state* sender;
    uint32_t last_input_ms, last_report_ms;
    bool restart_is_pending;
} control_state;

/** Loads the settings into `store.current` and prints them. It does not use the radio yet. */
void control_start(control_state* control,
                   const settings* built_in,
                   device_identity identity,
                   int reset_code,
                   const capture_state* capture,
                   const sender_state* sender);

/**
 * Call every few tens of milliseconds, with what has come from the console since.
 * Returns false when the board must restart, to take up new settings.
 */
bool control_step(control_state* control, const uint8_t* input, size_t size, uint32_t now_ms);
