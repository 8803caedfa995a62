// The stethoscope without the board: a file of raw I2S slots takes the microphone's place.
#include "capture.h"
#include "sender.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

static const char USAGE[] =
    "usage: stethoscope_host [--mac MAC] FILE ADDRESS PORT [SPEED]\n"
    "FILE holds 32-bit samples at 8 kHz in this machine's byte order.\n"
    "SPEED, 1 to 1000, is a multiple of real time.\n"
    "MAC, such as 02:00:00:00:00:01, gives the name. Without it, that is random.\n";

static bool parse_mac(const char* text, uint8_t mac[MAC_BYTES])
{
    for (int i = 0; i < MAC_BYTES; i++, text += 3) {
        const char separator = i < MAC_BYTES - 1 ? ':' : '\0';
        if (strspn(text, "0123456789abcdefABCDEF") != 2 || text[2] != separator) {
            return false;
        }
        mac[i] = (uint8_t)strtol(text, NULL, 16);
    }
    return true;
}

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
    uint8_t mac[MAC_BYTES];
    if (getrandom(&session, sizeof session, 0) < 0 || getrandom(mac, sizeof mac, 0) < 0) {
        perror("getrandom");
        return 1;
    }
    bool mac_is_valid = true;
    if (argc > 2 && strcmp(argv[1], "--mac") == 0) {
        mac_is_valid = parse_mac(argv[2], mac);
        argc -= 2;
        argv += 2;
    }
    const long port = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
    const long speed = argc > 4 ? strtol(argv[4], NULL, 10) : 1;
    if (!mac_is_valid || argc > 5 || port < 1 || port > UINT16_MAX || speed < 1 || speed > 1000 ||
        !sender_init(&sender, session, stable_name_of(mac), argv[2], (uint16_t)port)) {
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

    printf("this is %s\n", sender.name.text);
    fflush(stdout);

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
