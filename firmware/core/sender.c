#include "sender.h"

#include <arpa/inet.h>
#include <errno.h>
#include <unistd.h>

// All the retries of one packet take less than the 20 ms until the next.
enum { SEND_ATTEMPTS = 4, RETRY_PAUSE_US = 3000 };

// The name is repeated often at first, so that one lost packet does not leave a stream unnamed.
enum {
    EARLY_BLOCKS = SAMPLE_RATE_HZ / BLOCK_SAMPLES,
    EARLY_BLOCKS_PER_NAME = 10,
    BLOCKS_PER_NAME = 125,
};

bool sender_init(
    sender_state* sender, rtp_session session, stable_name name, const char* address, uint16_t port)
{
    sender->session = session;
    sender->name = name;
    sender->destination = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    sender->socket = -1;
    sender->sent = 0;
    sender->dropped = 0;
    return inet_pton(AF_INET, address, &sender->destination.sin_addr) == 1;
}

bool sender_open(sender_state* sender)
{
    sender_close(sender);
    sender->blocks_on_socket = 0;
    sender->socket = socket(AF_INET, SOCK_DGRAM, IPPROTO_UDP);
    if (sender->socket < 0) {
        return false;
    }
    // lwIP's default would let a patient's audio cross multicast routers.
    const uint8_t ttl = 1;
    if (setsockopt(sender->socket, IPPROTO_IP, IP_MULTICAST_TTL, &ttl, sizeof ttl) != 0) {
        sender_close(sender);
        return false;
    }
    return true;
}

void sender_close(sender_state* sender)
{
    if (sender->socket >= 0) {
        close(sender->socket);
        sender->socket = -1;
    }
}

static bool
send_packet(int socket, const struct sockaddr_in* to, const uint8_t* packet, size_t size)
{
    for (int attempt = 0; attempt < SEND_ATTEMPTS; attempt++) {
        if (sendto(socket, packet, size, 0, (const struct sockaddr*)to, sizeof *to) >= 0) {
            return true;
        }
        // These two mean that the Wi-Fi driver's buffers are full, which passes.
        if (errno != ENOMEM && errno != ENOBUFS) {
            break;
        }
        usleep(RETRY_PAUSE_US);
    }
    return false;
}

static void send_name(const sender_state* sender)
{
    struct sockaddr_in to = sender->destination;
    const uint16_t audio_port = ntohs(to.sin_port);
    if (audio_port < UINT16_MAX) {
        to.sin_port = htons((uint16_t)(audio_port + 1));
        uint8_t packet[RTCP_PACKET_BYTES];
        packetise_name(&sender->session, &sender->name, packet);
        send_packet(sender->socket, &to, packet, sizeof packet);
    }
}

static bool send_block(sender_state* sender, const audio_block* block)
{
    const uint32_t earlier = sender->blocks_on_socket++;
    if (earlier % (earlier < EARLY_BLOCKS ? EARLY_BLOCKS_PER_NAME : BLOCKS_PER_NAME) == 0) {
        send_name(sender);
    }
    uint8_t packet[RTP_PACKET_BYTES];
    packetise(&sender->session, block, packet);
    return send_packet(sender->socket, &sender->destination, packet, sizeof packet);
}

void sender_drain(sender_state* sender, block_queue* queue)
{
    audio_block block;
    while (block_queue_pop(queue, &block)) {
        if (sender->socket >= 0 && send_block(sender, &block)) {
            sender->sent++;
        } else {
            sender->dropped++;
        }
    }
}
