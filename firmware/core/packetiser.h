#pragma once

#include "audio_block.h"

enum {
    RTP_HEADER_BYTES = 12,
    RTP_PACKET_BYTES = RTP_HEADER_BYTES + 2 * BLOCK_SAMPLES,
};

/** What RFC 3550 asks a sender to choose at random each time it starts. */
typedef struct {
    uint32_t ssrc;
    uint32_t first_timestamp;
    uint16_t first_sequence;
} rtp_session;

/**
 * Writes a block as RTP with an L16 payload. Timestamp and sequence number both follow the
 * block's index, so a receiver sees a block dropped on the device as a lost packet.
 */
void packetise(const rtp_session* session,
               const audio_block* block,
               uint8_t packet[RTP_PACKET_BYTES]);
