// Settings, Wi-Fi, Improv and the console's text, on a simulated board.
#undef NDEBUG
#define _GNU_SOURCE // for memmem()
#include "control.h"
#include "report.h"
#include "simulated_board.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEP_MS = 20, JOINED_MS = SIMULATED_JOIN_MS + 100, CLIENT_PATIENCE_MS = 30000 };

static const wifi_credentials WARD = {"ward", "ward-password"}, HOME = {"home", "home-password"};

static control_state control;
static capture_state capture;
static sender_state sender;
static settings built_in;
static const settings* const current = &control.store.current;
static int restarts;

static void start_after(int reset_code)
{
    board_leave();
    const device_identity identity = {.name = "cardiosep-test", .version = "1", .chip = "none"};
    control_start(&control, &built_in, identity, reset_code, &capture, &sender);
}

static void restart(void)
{
    start_after(RESET_SOFTWARE);
}

static void step(const void* input, size_t size)
{
    simulate_time(STEP_MS);
    if (!control_step(&control, input, size, board.now_ms)) {
        restarts++;
        restart();
    }
}

static void wait_ms(int duration)
{
    for (int passed = 0; passed < duration; passed += STEP_MS) {
        step(NULL, 0);
    }
}

static void type(const char* text)
{
    board.output_size = 0;
    step(text, strlen(text));
}

static bool said(const char* text)
{
    return memmem(board.output, board.output_size, text, strlen(text)) != NULL;
}

static bool sent(improv_type kind, uint8_t value)
{
    const uint8_t packet[] = {'\n', 'I', 'M', 'P', 'R', 'O', 'V', 1, (uint8_t)kind, 1, value};
    return memmem(board.output, board.output_size, packet, sizeof packet) != NULL;
}

#define SENT_READY sent(IMPROV_STATE, 2)
#define SENT_PROVISIONING sent(IMPROV_STATE, 3)
#define SENT_PROVISIONED sent(IMPROV_STATE, 4)
#define SENT_INVALID sent(IMPROV_ERROR, 1)
#define SENT_UNABLE sent(IMPROV_ERROR, 3)

typedef struct {
    uint8_t bytes[300];
    size_t size;
} packet;

static packet framed(const void* data, size_t size)
{
    packet made = {{'I', 'M', 'P', 'R', 'O', 'V', 1, 3, (uint8_t)size}, 9 + size + 1};
    memcpy(made.bytes + 9, data, size);
    for (size_t i = 0; i < 9 + size; i++) {
        made.bytes[9 + size] = (uint8_t)(made.bytes[9 + size] + made.bytes[i]);
    }
    return made;
}

static packet wifi_request(const char* name, const char* password)
{
    const int name_size = (int)strlen(name), password_size = (int)strlen(password);
    char data[256];
    const int size = snprintf(data,
                              sizeof data,
                              "\1%c%c%s%c%s",
                              name_size + password_size + 2,
                              name_size,
                              name,
                              password_size,
                              password);
    return framed(data, (size_t)size);
}

static void deliver(packet request)
{
    board.output_size = 0;
    step(request.bytes, request.size);
}

static void ask_state(void)
{
    deliver(framed((uint8_t[]){2, 0}, 2));
}

static bool is_on(const wifi_credentials* wifi)
{
    return board.radio == RADIO_ONLINE && wifi_credentials_equal(&board.wanted, wifi);
}

static void provision(const wifi_credentials* wifi)
{
    deliver(wifi_request(wifi->name, wifi->password));
    wait_ms(JOINED_MS);
    assert(SENT_PROVISIONING && SENT_PROVISIONED && is_on(wifi));
}

static void reset(void)
{
    memset(&board, 0, sizeof board);
    memset(&capture, 0, sizeof capture);
    restarts = 0;
    board.now_ms = UINT32_MAX - 4000; // so that the clock wraps during each test
    built_in = (settings){.destination = "239.255.42.1", .port = 5004, .power_dbm = 20, .gain = 4};
    simulate_access_point(WARD.name, WARD.password, -60);
    simulate_access_point(HOME.name, HOME.password, -80);
    start_after(RESET_POWER_ON);
}

static void a_new_board_waits_for_a_network(void)
{
    wait_ms(6000);
    assert(said("no Wi-Fi network is set") && !said("IMPROV"));
    assert(board.attempts == 0 && board.flash_writes == 0);
    ask_state();
    assert(SENT_READY);
}

static void working_credentials_outlast_a_restart(void)
{
    provision(&WARD);
    restart();
    wait_ms(JOINED_MS);
    assert(is_on(&WARD) && board.flash_writes == 1 && !said(WARD.password));
    ask_state();
    assert(SENT_PROVISIONED);
}

static void every_failed_trial_returns_to_the_saved_network(void)
{
    const wifi_credentials failing[] = {
        {"ward", "wrong-password"}, {"home", ""}, {"absent", "some-password"}, {"mute", ""}};
    simulate_access_point("mute", "", -50);
    board.in_range[2].gives_no_address = true;
    provision(&WARD);
    for (size_t i = 0; i < sizeof failing / sizeof *failing; i++) {
        deliver(wifi_request(failing[i].name, failing[i].password));
        wait_ms(CLIENT_PATIENCE_MS);
        assert(SENT_UNABLE && SENT_READY && !SENT_PROVISIONED);
        assert(is_on(&WARD) && board.flash_writes == 1);
    }
}

static void a_power_cut_or_a_broken_flash_keeps_the_saved_network(void)
{
    provision(&WARD);
    deliver(wifi_request(HOME.name, HOME.password));
    restart();
    wait_ms(JOINED_MS);
    assert(is_on(&WARD));

    board.flash_is_broken = true;
    deliver(wifi_request(HOME.name, HOME.password));
    wait_ms(2 * JOINED_MS);
    assert(sent(IMPROV_ERROR, 0xFF) && !SENT_PROVISIONED && is_on(&WARD));
    type("set gain 8\n");
    assert(said("not changed") && current->gain == 4);
}

static void a_trial_outlasts_one_failure_and_other_requests(void)
{
    const size_t networks = board.in_range_count;
    board.in_range_count = 0;
    deliver(wifi_request(HOME.name, HOME.password));
    deliver(wifi_request(WARD.name, WARD.password));
    type("set gain 8\n");
    wait_ms(JOINED_MS);
    board.in_range_count = networks;
    deliver(framed((uint8_t[]){4, 0}, 2));
    ask_state();
    assert(SENT_PROVISIONING);
    wait_ms(2 * JOINED_MS);
    assert(SENT_PROVISIONED && is_on(&WARD) && restarts == 1 && current->gain == 8);
}

static bool is_tried(size_t name_length, size_t password_length, char letter)
{
    char name[100] = {0}, password[100] = {0};
    const int attempts = board.attempts;
    deliver(
        wifi_request(memset(name, 'n', name_length), memset(password, letter, password_length)));
    assert(SENT_PROVISIONING != SENT_UNABLE && SENT_PROVISIONING == (board.attempts > attempts));
    return SENT_PROVISIONING;
}

static void impossible_credentials_are_refused_untried(void)
{
    for (size_t length = 0; length < 100; length++) {
        assert(is_tried(length, 8, 'x') == (length >= 1 && length <= 32));
        assert(is_tried(4, length, 'x') == (length == 0 || (length >= 8 && length <= 63)));
        assert(is_tried(4, length, 'F') == (length == 0 || (length >= 8 && length <= 64)));
    }
    deliver(framed((uint8_t[]){1, 5, 3, 'a', 0, 'b', 0}, 7));
    assert(SENT_UNABLE);
}

static void a_lost_network_is_rejoined_however_long_it_is_away(void)
{
    provision(&WARD);
    board.in_range_count = 0;
    wait_ms(600000);
    assert(said("not connected (reason 201): no 2.4 GHz network"));
    board.in_range_count = 1;
    board.in_range[0].gives_no_address = true;
    const int attempts = board.attempts;
    wait_ms(60000);
    assert(board.attempts >= attempts + 2);
    board.in_range[0].gives_no_address = false;
    wait_ms(JOINED_MS);
    assert(is_on(&WARD));
}

static void attempts_that_fail_at_once_are_spaced(void)
{
    built_in.wifi = WARD;
    restart();
    for (int passed = 0; passed < 10000; passed += STEP_MS) {
        board.radio = RADIO_IDLE;
        step(NULL, 0);
    }
    assert(board.attempts == 10);
}

static void a_scan_interrupts_joining_but_not_a_connection(void)
{
    while (board.in_range_count < SIMULATED_ACCESS_POINTS_MAX) {
        simulate_access_point((char[]){(char)('0' + board.in_range_count), 0}, "", -70);
    }
    built_in.wifi = WARD;
    restart();
    wait_ms(100);
    deliver(framed((uint8_t[]){4, 0}, 2));
    assert(said("\4home\3-80\3YES"));
    wait_ms(2 * JOINED_MS);
    deliver(framed((uint8_t[]){4, 0}, 2));
    assert(said("\4home\3-80\3YES") && is_on(&WARD));
}

static void a_packet_is_found_after_any_start_and_in_any_pieces(void)
{
    const char* const starts[] = {"", "I", "IMPRO", "half a comm", "\r\n\xFF"};
    const packet request = framed((uint8_t[]){2, 0}, 2);
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        type(starts[i]);
        for (size_t place = 0; place < request.size; place++) {
            step(request.bytes + place, 1);
        }
        step("\n", 1);
        assert(SENT_READY && !said("commands"));
    }
}

static void a_damaged_or_cut_packet_changes_nothing(void)
{
    const packet whole = wifi_request(HOME.name, HOME.password);
    provision(&WARD);
    for (size_t place = 0; place < 2 * whole.size; place++) {
        packet harmed = whole;
        if (place < whole.size) {
            harmed.bytes[place] ^= 0x40;
        } else {
            harmed.size = place - whole.size;
        }
        deliver(harmed);
        assert(SENT_INVALID == (place == 6 || (place > 8 && place < whole.size)));
        wait_ms(1000);
        ask_state();
        assert(SENT_PROVISIONED && is_on(&WARD) && board.attempts == 1);
    }
}

static void lengths_that_disagree_are_invalid(void)
{
    const uint8_t right[] = {1, 4, 2, 'a', 'b', 0};
    const size_t lengths_at[] = {1, 2, 5};
    for (size_t i = 0; i < 3; i++) {
        for (int error = 1; error < 256; error++) {
            uint8_t data[sizeof right];
            memcpy(data, right, sizeof data);
            data[lengths_at[i]] = (uint8_t)(data[lengths_at[i]] + error);
            deliver(framed(data, sizeof data));
            assert(SENT_INVALID && board.attempts == 0);
        }
    }
    for (size_t size = 0; size < 3; size++) {
        deliver(framed((uint8_t[]){1, 0}, size));
        assert(SENT_INVALID);
    }
}

static void random_input_leaves_the_saved_settings(void)
{
    provision(&WARD);
    srand(1);
    for (int round = 0; round < 20000; round++) {
        uint8_t data[255];
        const size_t size = (size_t)rand() % (round % 2 ? 256 : 12);
        for (size_t i = 0; i < sizeof data; i++) {
            data[i] = (uint8_t)(rand() % (round % 3 ? 256 : 6));
        }
        step(data, size);
        data[0] %= 6;
        data[1] = (uint8_t)(size - 2);
        deliver(framed(data, size));
    }
    wait_ms(2 * CLIENT_PATIENCE_MS);
    assert(is_on(&WARD) && board.flash_writes == 1);
}

static void the_board_does_not_answer_its_own_echo(void)
{
    static uint8_t echo[sizeof board.output];
    provision(&WARD);
    step("help\nshow\n", 10);
    const size_t size = board.output_size;
    memcpy(echo, board.output, size);
    board.output_size = 0;
    assert(control_step(&control, echo, size, board.now_ms) && board.output_size == 0);
}

static void pasted_commands_are_all_saved_before_one_restart(void)
{
    type("set destination 192.168.1.20\r\nset port 6000\r");
    type("set power 9\nset  gainn\b 17\x7F"
         "6 \n");
    wait_ms(1000);
    assert(restarts == 1);
    type("show\n");
    assert(said("destination 192.168.1.20, port 6000, power 9 dBm, gain 16"));
}

static void a_wrong_command_is_answered_and_changes_nothing(void)
{
    const char* const lines[] = {
        "set\n",
        "set port\n",
        "set port 50 04\n",
        "set port 5004x\n",
        "set port -1\n",
        "set port 4294972300\n",
        "set power 8.5\n",
        "set colour 3\n",
        "forget it\n",
        "set destination 192.168.100.1001\n",
        "set port                                                      5004\n"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        type(lines[i]);
        assert(said("not changed: the") || said("commands: "));
        wait_ms(1000);
        assert(board.flash_writes == 0 && restarts == 0);
    }
}

static void set_everything_over_usb(void)
{
    provision(&WARD);
    type("set destination 10.0.0.1\nset port 1\nset power 2\nset gain 1\n");
}

static void each_change_in_menuconfig_overrules_that_setting_alone(void)
{
    for (int changed = 0; changed < 5; changed++) {
        reset();
        set_everything_over_usb();
        const settings original = built_in;
        built_in.wifi = changed == 0 ? HOME : built_in.wifi;
        built_in.destination[0] = changed == 1 ? '1' : '2';
        built_in.port += changed == 2;
        built_in.power_dbm -= changed == 3;
        built_in.gain += changed == 4;
        for (int flashings = 0; flashings < 2; flashings++) {
            restart();
            assert(wifi_credentials_equal(&current->wifi, changed == 0 ? &built_in.wifi : &WARD));
            assert(!strcmp(current->destination, changed == 1 ? built_in.destination : "10.0.0.1"));
            assert(current->port == (changed == 2 ? built_in.port : 1));
            assert(current->power_dbm == (changed == 3 ? built_in.power_dbm : 2));
            assert(current->gain == (changed == 4 ? built_in.gain : 1));
            built_in = original; // undoing the change must not revive the overruled value
        }
    }
}

static void a_network_set_over_usb_outlasts_a_build_that_names_none(void)
{
    built_in.wifi = HOME;
    restart();
    provision(&WARD);
    restart();
    assert(wifi_credentials_equal(&current->wifi, &WARD));
    built_in.wifi = (wifi_credentials){0};
    restart();
    assert(wifi_credentials_equal(&current->wifi, &WARD));
}

static void forget_leaves_no_password(void)
{
    set_everything_over_usb();
    type("forget\n");
    wait_ms(1000);
    assert(restarts == 1 && said("Wi-Fi \"\", destination 239.255.42.1, port 5004, power 20"));
    assert(!memmem(board.flash, board.flash_size, WARD.password, strlen(WARD.password)));
}

static void an_unsound_record_gives_the_built_in_settings(void)
{
    set_everything_over_usb();
    settings_store unsound[6];
    for (size_t i = 0; i < 6; i++) {
        unsound[i] = control.store;
    }
    unsound[0].format++;
    unsound[1].current.gain = 1000;
    memset(&unsound[2].current.wifi.name, 'x', sizeof current->wifi.name);
    memset(&unsound[3].current.wifi.password, 'x', sizeof current->wifi.password);
    memset(&unsound[4].built_in, 'x', sizeof built_in);
    for (size_t i = 0; i < 6; i++) {
        board_save(&unsound[i], sizeof *unsound - (i == 5));
        restart();
        assert(current->wifi.name[0] == '\0' && current->port == 5004);
    }
}

static void the_start_gives_the_name_and_the_reset_reason(void)
{
    assert(said("this is cardiosep-test") && said("after power-on"));
    for (int code = -1; code < 20; code++) {
        board.output_size = 0;
        start_after(code);
        assert(said("brownout") == (code == 9 || code == 14));
        assert(said("crash") == (code == 4 || code == 15));
        assert(said("watchdog") == (code >= 5 && code <= 7));
    }
}

static void the_report_gives_totals_signal_and_a_dead_microphone(void)
{
    provision(&WARD);
    sender.sent = 250;
    sender.dropped = 1;
    capture.queue_drops = 2;
    capture.overruns = 4;
    capture.clipped_samples = 5;
    wait_ms(5000);
    assert(said("sent 250, dropped 3, overruns 4, clipped samples 5") && said("signal -60 dBm\r"));
    assert(!said("microphone"));
    provision(&HOME);
    capture.constant_blocks_in_a_row = 100;
    wait_ms(5000);
    assert(said("signal -80 dBm, weak") && said("the microphone gives a constant value"));
}

#define RUN(test) (puts(#test), fflush(stdout), reset(), test())

int main(void)
{
    RUN(a_new_board_waits_for_a_network);
    RUN(working_credentials_outlast_a_restart);
    RUN(every_failed_trial_returns_to_the_saved_network);
    RUN(a_power_cut_or_a_broken_flash_keeps_the_saved_network);
    RUN(a_trial_outlasts_one_failure_and_other_requests);
    RUN(impossible_credentials_are_refused_untried);
    RUN(a_lost_network_is_rejoined_however_long_it_is_away);
    RUN(attempts_that_fail_at_once_are_spaced);
    RUN(a_scan_interrupts_joining_but_not_a_connection);
    RUN(a_packet_is_found_after_any_start_and_in_any_pieces);
    RUN(a_damaged_or_cut_packet_changes_nothing);
    RUN(lengths_that_disagree_are_invalid);
    RUN(random_input_leaves_the_saved_settings);
    RUN(the_board_does_not_answer_its_own_echo);
    RUN(pasted_commands_are_all_saved_before_one_restart);
    RUN(a_wrong_command_is_answered_and_changes_nothing);
    RUN(each_change_in_menuconfig_overrules_that_setting_alone);
    RUN(a_network_set_over_usb_outlasts_a_build_that_names_none);
    RUN(forget_leaves_no_password);
    RUN(an_unsound_record_gives_the_built_in_settings);
    RUN(the_start_gives_the_name_and_the_reset_reason);
    RUN(the_report_gives_totals_signal_and_a_dead_microphone);
    return 0;
}
