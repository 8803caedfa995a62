#include "sender.h"

#include <arpa/inet.h>
#include <errno.h>
#include <unistd.h>

// All the retries of one packet take less than the 20 ms until the next.
enum { SEND_ATTEMPTS = 4, RETRY_PAUSE_US = 3000 };

bool sender_init(sender_state* sender, rtp_session session, const char* address, uint16_t port)
{
    sender->session = session;
    sender->destination = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    sender->socket = -1;
    sender->sent = 0;
    sender->dropped = 0;
    return inet_pton(AF_INET, address, &sender->destination.sin_addr) == 1;
}

bool sender_open(sender_state* sender)
{
    sender_close(sender);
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

static bool send_packet(const sender_state* sender, const uint8_t packet[RTP_PACKET_BYTES])
{
    const struct sockaddr* to = (const struct sockaddr*)&sender->destination;
    for (int attempt = 0; attempt < SEND_ATTEMPTS; attempt++) {
        if (sendto(sender->socket, packet, RTP_PACKET_BYTES, 0, to, sizeof sender->destination) >=
            0) {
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

void sender_drain(sender_state* sender, block_queue* queue)
{
    audio_block block;
    uint8_t packet[RTP_PACKET_BYTES];
    while (block_queue_pop(queue, &block)) {
        packetise(&sender->session, &block, packet);
        if (sender->socket >= 0 && send_packet(sender, packet)) {
            sender->sent++;
        } else {
            sender->dropped++;
        }
    }
}
