// The stethoscope without the board: a file of raw I2S slots takes the microphone's place.
#include "capture.h"
#include "sender.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>

static const char USAGE[] = "usage: stethoscope_host FILE ADDRESS PORT [SPEED]\n"
                            "FILE holds 32-bit samples at 8 kHz in this machine's byte order.\n"
                            "SPEED, 1 to 1000, is a multiple of real time.\n";

static void sleep_one_block(struct timespec* due, long speed)
{
    const long second_ns = 1000000000;
    due->tv_nsec += second_ns / SAMPLE_RATE_HZ * BLOCK_SAMPLES / speed;
    due->tv_sec += due->tv_nsec / second_ns;
    due->tv_nsec %= second_ns;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, due, NULL);
}

int main(int argc, char** argv)
{
    static block_queue queue;
    static capture_state capture = {.gain = 1};
    static sender_state sender;

    rtp_session session;
    if (getrandom(&session, sizeof session, 0) < 0) {
        perror("getrandom");
        return 1;
    }
    const long port = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
    const long speed = argc > 4 ? strtol(argv[4], NULL, 10) : 1;
    if (argc > 5 || port < 1 || port > UINT16_MAX || speed < 1 || speed > 1000 ||
        !sender_init(&sender, session, argv[2], (uint16_t)port)) {
        fputs(USAGE, stderr);
        return 2;
    }
    if (!sender_open(&sender)) {
        perror("socket");
        return 1;
    }
    FILE* file = fopen(argv[1], "rb");
    if (!file) {
        perror(argv[1]);
        return 1;
    }

    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    int32_t slots[BLOCK_SAMPLES];
    while (fread(slots, sizeof slots, 1, file) == 1) {
        sleep_one_block(&due, speed);
        capture_block(&capture, slots, 0, &queue);
        sender_drain(&sender, &queue);
    }
    fclose(file);
    sender_close(&sender);

    const uint32_t dropped = sender.dropped;
    printf("sent %" PRIu32 ", dropped %" PRIu32 "\n", atomic_load(&sender.sent), dropped);
    return dropped > 0;
}
