// The stethoscope's console without the board: standard input and output are its serial line.
#include "control.h"
#include "report.h"
#include "simulated_board.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char USAGE[] = "usage: console_host FLASH [NAME PASSWORD DBM]...\n"
                            "FLASH is the file that keeps the settings.\n"
                            "Each NAME, PASSWORD and DBM is a simulated access point.\n"
                            "Time runs up to ten times as fast as on a board.\n";

enum { STEP_MS = 20, REAL_STEP_MS = 2 };

static void read_flash(const char* path)
{
    FILE* file = fopen(path, "rb");
    if (file) {
        board.flash_size = fread(board.flash, 1, sizeof board.flash, file);
        fclose(file);
    }
}

static void write_flash(const char* path)
{
    FILE* file = fopen(path, "wb");
    if (!file || fwrite(board.flash, board.flash_size, 1, file) != 1 || fclose(file) != 0) {
        perror(path);
        exit(1);
    }
    board.flash_writes = 0;
}

static void start(control_state* control, int reset_code)
{
    static const settings built_in = {
        .destination = "239.255.42.1", .port = 5004, .power_dbm = 20, .gain = 4};
    static const capture_state capture;
    static const sender_state sender;
    static stable_name name;
    name = stable_name_of((uint8_t[MAC_BYTES]){2, 0, 0, 0, 0, 1});
    const device_identity identity = {.name = name.text, .version = "simulated", .chip = "PC"};
    board_leave();
    control_start(control, &built_in, identity, reset_code, &capture, &sender);
}

int main(int argc, char** argv)
{
    if (argc % 3 != 2 || argc / 3 > SIMULATED_ACCESS_POINTS_MAX || argv[1][0] == '-') {
        fputs(USAGE, stderr);
        return 2;
    }
    for (int i = 2; i < argc; i += 3) {
        simulate_access_point(argv[i], argv[i + 1], atoi(argv[i + 2]));
    }
    read_flash(argv[1]);

    static control_state control;
    start(&control, RESET_POWER_ON);
    for (bool has_ended = false; !has_ended;) {
        uint8_t input[256];
        ssize_t size = 0;
        if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, REAL_STEP_MS) > 0) {
            size = read(STDIN_FILENO, input, sizeof input);
            has_ended = size <= 0;
        }
        simulate_time(STEP_MS);
        if (!control_step(&control, input, has_ended ? 0 : (size_t)size, board.now_ms)) {
            start(&control, RESET_SOFTWARE);
        }
        if (board.flash_writes > 0) {
            write_flash(argv[1]);
        }
        fwrite(board.output, 1, board.output_size, stdout);
        fflush(stdout);
        board.output_size = 0;
    }
    return 0;
}
