#include "control.h"
#include "report.h"

enum {
    REPORT_PERIOD_MS = 5000,
    QUIET_MS = 500, // after which no more of a packet, or of a pasted list of commands, will come
};

void control_start(control_state* control,
                   const settings* built_in,
                   device_identity identity,
                   int reset_code,
                   const capture_state* capture,
                   const sender_state* sender)
{
    *control = (control_state){
        .link = {.saved = &control->store.current.wifi},
        .improv = {.identity = identity, .store = &control->store, .link = &control->link},
        .capture = capture,
        .sender = sender,
    };
    settings_store_open(&control->store, built_in);
    report_start(identity.name, reset_code);
    report_settings(&control->store.current);
    report_commands();
}

static void receive(control_state* control, uint8_t byte, uint32_t now_ms)
{
    improv_parser* parser = &control->parser;
    const improv_progress progress = improv_parse(parser, byte);
    if (progress == IMPROV_OUTSIDE) {
        control->restart_is_pending |= command_type(&control->line, byte, &control->store);
        return;
    }
    control->line = (command_line){0};
    // Only requests are answered, in case the terminal echoes the board's own packets.
    if (progress == IMPROV_COMPLETE && parser->type == IMPROV_REQUEST) {
        improv_answer(&control->improv, parser->data, parser->length, now_ms);
    } else if (progress == IMPROV_DAMAGED && parser->type == IMPROV_REQUEST) {
        improv_answer_damaged_packet();
    }
}

bool control_step(control_state* control, const uint8_t* input, size_t size, uint32_t now_ms)
{
    for (size_t i = 0; i < size; i++) {
        receive(control, input[i], now_ms);
        control->last_input_ms = now_ms;
    }
    const bool is_quiet = now_ms - control->last_input_ms >= QUIET_MS;
    if (is_quiet) {
        control->parser.received = 0;
    }

    const trial_news news = wifi_link_step(&control->link, now_ms);
    if (news != TRIAL_NO_NEWS) {
        improv_end_trial(&control->improv, news == TRIAL_PASSED);
    }

    const wifi_link* link = &control->link;
    if (now_ms - control->last_report_ms >= REPORT_PERIOD_MS) {
        control->last_report_ms = now_ms;
        report_audio(control->capture, control->sender);
        report_connection(link->on_trial ? &link->candidate : link->saved);
    }
    return !(control->restart_is_pending && is_quiet && !link->on_trial);
}
