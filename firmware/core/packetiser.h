#pragma once

#include "audio_block.h"
#include "stable_name.h"

enum {
    RTP_HEADER_BYTES = 12,
    RTP_PACKET_BYTES = RTP_HEADER_BYTES + 2 * BLOCK_SAMPLES,
    RTCP_REPORT_BYTES = 8,
    // Header, SSRC, the item's type, length and text, then at least one zero, in whole words.
    RTCP_DESCRIPTION_BYTES = (8 + 2 + STABLE_NAME_LENGTH + 4) / 4 * 4,
    RTCP_PACKET_BYTES = RTCP_REPORT_BYTES + RTCP_DESCRIPTION_BYTES,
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

/**
 * Writes the name as a compound RTCP packet. That must begin with a report. It is an empty
 * receiver report, because a sender report gives the time of day, which the board does not know.
 */
void packetise_name(const rtp_session* session,
                    const stable_name* name,
                    uint8_t packet[RTCP_PACKET_BYTES]);
