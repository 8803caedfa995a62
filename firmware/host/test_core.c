#undef NDEBUG
#include "capture.h"
#include "sender.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

static block_queue queue;
static capture_state capture;
static sender_state sender;

static struct {
    int failures_left, error, calls;
    uint8_t last_packet[RTP_PACKET_BYTES];
    int names, name_error;
    uint32_t sent_before_name[10];
} network;

ssize_t __wrap_sendto(int socket,
                      const void* data,
                      size_t size,
                      int flags,
                      const struct sockaddr* to,
                      socklen_t to_size)
{
    assert(socket == sender.socket && flags == 0);
    if (size == RTCP_PACKET_BYTES) {
        network.sent_before_name[network.names++] = sender.sent;
        errno = network.name_error;
        return network.name_error ? -1 : (ssize_t)size;
    }
    assert(size == RTP_PACKET_BYTES);
    assert(to_size == sizeof sender.destination && memcmp(to, &sender.destination, to_size) == 0);
    network.calls++;
    if (network.failures_left > 0) {
        network.failures_left--;
        errno = network.error;
        return -1;
    }
    memcpy(network.last_packet, data, size);
    return (ssize_t)size;
}

static void reset(void)
{
    memset(&queue, 0, sizeof queue);
    memset(&capture, 0, sizeof capture);
    memset(&network, 0, sizeof network);
    capture.gain = 1;
    assert(sender_init(&sender, (rtp_session){0}, (stable_name){0}, "127.0.0.1", 5004));
}

static void capture_constant(int32_t slot, uint32_t overruns)
{
    int32_t slots[BLOCK_SAMPLES];
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        slots[i] = slot;
    }
    capture_block(&capture, slots, overruns, &queue);
}

static audio_block popped(void)
{
    audio_block block;
    assert(block_queue_pop(&queue, &block));
    return block;
}

static int16_t converted(int32_t slot, int32_t gain)
{
    capture.gain = gain;
    capture_constant(slot, 0);
    return popped().samples[BLOCK_SAMPLES - 1];
}

static uint32_t last_timestamp(void)
{
    uint32_t timestamp;
    memcpy(&timestamp, network.last_packet + 4, sizeof timestamp);
    return ntohl(timestamp);
}

static void unit_gain_keeps_every_16_bit_value(void)
{
    for (int32_t value = INT16_MIN; value <= INT16_MAX; value++) {
        assert(converted(value * 65536, 1) == value);
    }
    assert(capture.clipped_samples == 0);
}

static void conversion_rounds_and_ignores_the_floating_byte(void)
{
    assert(converted(0x00017FFF, 1) == 1);
    assert(converted(0x00018000, 1) == 2);
    assert(converted(0x000005FF, 256) == 5);
    assert(converted(-3 * 65536, 4) == -12);
}

static void gain_saturates(void)
{
    for (int32_t gain = 2; gain <= 256; gain++) {
        assert(converted(INT32_MAX, gain) == INT16_MAX);
        assert(converted(INT32_MIN, gain) == INT16_MIN);
    }
    assert(capture.clipped_samples == 2 * 255 * BLOCK_SAMPLES);
    assert(converted(INT32_MAX, 1) == INT16_MAX);
}

static void any_constant_is_a_dead_microphone_once_it_should_be_awake(void)
{
    const int32_t stuck_at[] = {0, -256, 0x100, 0x12345600, INT32_MIN, INT32_MAX - 0xFF};
    for (size_t i = 0; i < sizeof stuck_at / sizeof *stuck_at; i++) {
        for (int block = 0; block < 30; block++) {
            capture_constant(stuck_at[i], 0);
        }
        assert(!capture_microphone_is_dead(&capture));
        for (int block = 0; block < 30; block++) {
            capture_constant(stuck_at[i] + block, 0); // the floating byte is no sign of life
        }
        assert(capture_microphone_is_dead(&capture));
    }
}

static void the_faintest_change_is_a_live_microphone(void)
{
    for (int place = 0; place < BLOCK_SAMPLES; place++) {
        int32_t slots[BLOCK_SAMPLES] = {0};
        slots[place] = 0x100; // too faint for 16 bits
        for (int block = 0; block < 60; block++) {
            capture_block(&capture, slots, 0, &queue);
            assert(!capture_microphone_is_dead(&capture));
        }
    }
}

static void time_advances_over_overruns(void)
{
    capture_constant(0, 0);
    capture_constant(0, 3);
    capture_constant(0, 3);
    assert(popped().index == 0);
    assert(popped().index == 4);
    assert(popped().index == 5);
    assert(capture.overruns == 3);
}

static void time_advances_over_a_full_queue(void)
{
    for (int block = 0; block < BLOCK_QUEUE_CAPACITY + 5; block++) {
        capture_constant(0, 0);
    }
    assert(capture.queue_drops == 5);
    for (uint32_t index = 0; index < BLOCK_QUEUE_CAPACITY; index++) {
        assert(popped().index == index);
    }
    capture_constant(0, 0);
    assert(popped().index == BLOCK_QUEUE_CAPACITY + 5);
}

enum { BLOCKS_BETWEEN_THREADS = 5000 };

static void* produce(void* unused)
{
    for (uint32_t index = 0; index < BLOCKS_BETWEEN_THREADS; index++) {
        audio_block block = {.index = index};
        block.samples[BLOCK_SAMPLES - 1] = (int16_t)index;
        while (!block_queue_push(&queue, &block)) {
            sched_yield();
        }
    }
    return unused;
}

static void queue_keeps_order_between_threads_and_across_wrap(void)
{
    queue.pushed = queue.popped = UINT32_MAX - 100;
    pthread_t producer;
    assert(pthread_create(&producer, NULL, produce, NULL) == 0);
    audio_block block;
    for (uint32_t index = 0; index < BLOCKS_BETWEEN_THREADS; index++) {
        while (!block_queue_pop(&queue, &block)) {
            sched_yield();
        }
        assert(block.index == index && block.samples[BLOCK_SAMPLES - 1] == (int16_t)index);
    }
    assert(pthread_join(producer, NULL) == 0);
    assert(!block_queue_pop(&queue, &block));
}

static void packet_is_big_endian_rtp_and_wraps(void)
{
    const rtp_session session = {
        .ssrc = 0x01020304, .first_timestamp = UINT32_MAX, .first_sequence = UINT16_MAX};
    const audio_block block = {.index = 2, .samples = {0x1234, -2}};
    const uint8_t expected[RTP_PACKET_BYTES] = {
        0x80, 96, 0, 1, 0, 0, 0x01, 0x3F, 1, 2, 3, 4, 0x12, 0x34, 0xFF, 0xFE};
    uint8_t packet[RTP_PACKET_BYTES];
    packetise(&session, &block, packet);
    assert(memcmp(packet, expected, sizeof packet) == 0);
}

static void send_one_block(int failures, int error)
{
    network.calls = 0;
    network.failures_left = failures;
    network.error = error;
    capture_constant(0, 0);
    sender_drain(&sender, &queue);
}

static void full_buffers_are_retried_briefly(void)
{
    assert(sender_open(&sender));
    send_one_block(2, ENOMEM);
    assert(sender.sent == 1 && sender.dropped == 0 && network.calls == 3);
    send_one_block(100, ENOMEM);
    assert(sender.sent == 1 && sender.dropped == 1 && network.calls == 4);
    send_one_block(100, EHOSTUNREACH);
    assert(sender.sent == 1 && sender.dropped == 2 && network.calls == 1);
    send_one_block(0, 0);
    assert(sender.sent == 2 && last_timestamp() == 3 * BLOCK_SAMPLES);
}

static void time_advances_while_disconnected(void)
{
    for (int block = 0; block < 200; block++) {
        send_one_block(0, 0);
        assert(network.calls == 0);
    }
    assert(sender_open(&sender));
    send_one_block(0, 0);
    assert(sender.sent == 1 && sender.dropped == 200 && last_timestamp() == 200 * BLOCK_SAMPLES);
}

static void reconnecting_leaks_no_socket(void)
{
    assert(sender_open(&sender));
    const int first = sender.socket;
    assert(sender_open(&sender) && sender.socket == first);
}

static void each_new_socket_sends_the_name_first_then_often_then_seldom(void)
{
    const uint32_t expected[] = {0, 10, 20, 30, 40, 125, 250};
    for (int sockets = 0; sockets < 3; sockets++) {
        assert(sender_open(&sender));
        network.names = 0;
        sender.sent = 0;
        for (int block = 0; block < 263; block++) {
            send_one_block(0, 0);
        }
        assert(sender.sent == 263 && network.names == 7);
        assert(memcmp(network.sent_before_name, expected, sizeof expected) == 0);
    }
}

static void a_lost_name_costs_no_audio(void)
{
    assert(sender_open(&sender));
    network.name_error = ENOMEM;
    send_one_block(0, 0);
    assert(network.names > 0 && sender.sent == 1 && sender.dropped == 0);
}

static void the_last_port_has_no_name(void)
{
    assert(sender_init(&sender, (rtp_session){0}, (stable_name){0}, "127.0.0.1", UINT16_MAX));
    assert(sender_open(&sender));
    send_one_block(0, 0);
    assert(network.names == 0 && sender.sent == 1);
}

static void destination_must_be_an_address(void)
{
    assert(!sender_init(&sender, (rtp_session){0}, (stable_name){0}, "laptop.local", 5004));
}

#define RUN(test) (puts(#test), fflush(stdout), reset(), test(), sender_close(&sender))

int main(void)
{
    RUN(unit_gain_keeps_every_16_bit_value);
    RUN(conversion_rounds_and_ignores_the_floating_byte);
    RUN(gain_saturates);
    RUN(any_constant_is_a_dead_microphone_once_it_should_be_awake);
    RUN(the_faintest_change_is_a_live_microphone);
    RUN(time_advances_over_overruns);
    RUN(time_advances_over_a_full_queue);
    RUN(queue_keeps_order_between_threads_and_across_wrap);
    RUN(packet_is_big_endian_rtp_and_wraps);
    RUN(full_buffers_are_retried_briefly);
    RUN(time_advances_while_disconnected);
    RUN(reconnecting_leaks_no_socket);
    RUN(each_new_socket_sends_the_name_first_then_often_then_seldom);
    RUN(a_lost_name_costs_no_audio);
    RUN(the_last_port_has_no_name);
    RUN(destination_must_be_an_address);
    return 0;
}
