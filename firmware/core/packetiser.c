#include "packetiser.h"

enum { RTP_VERSION = 2, PAYLOAD_TYPE = 96 };

static uint8_t* put_big_endian(uint8_t* out, uint32_t value, int bytes)
{
    while (bytes-- > 0) {
        *out++ = (uint8_t)(value >> (8 * bytes));
    }
    return out;
}

void packetise(const rtp_session* session,
               const audio_block* block,
               uint8_t packet[RTP_PACKET_BYTES])
{
    uint8_t* out = packet;
    *out++ = RTP_VERSION << 6;
    *out++ = PAYLOAD_TYPE;
    out = put_big_endian(out, session->first_sequence + block->index, 2);
    out = put_big_endian(out, session->first_timestamp + block->index * BLOCK_SAMPLES, 4);
    out = put_big_endian(out, session->ssrc, 4);
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        out = put_big_endian(out, (uint16_t)block->samples[i], 2);
    }
}
