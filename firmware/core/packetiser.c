#include "packetiser.h"

#include <string.h>

enum { RTP_VERSION = 2, PAYLOAD_TYPE = 96 };
enum { RECEIVER_REPORT = 201, SOURCE_DESCRIPTION = 202, CNAME_ITEM = 1 };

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

static uint8_t* put_rtcp_header(uint8_t* out, uint8_t items, uint8_t type, uint32_t bytes)
{
    *out++ = RTP_VERSION << 6 | items;
    *out++ = type;
    return put_big_endian(out, bytes / 4 - 1, 2);
}

void packetise_name(const rtp_session* session,
                    const stable_name* name,
                    uint8_t packet[RTCP_PACKET_BYTES])
{
    memset(packet, 0, RTCP_PACKET_BYTES);
    uint8_t* out = put_rtcp_header(packet, 0, RECEIVER_REPORT, RTCP_REPORT_BYTES);
    out = put_big_endian(out, session->ssrc, 4);
    out = put_rtcp_header(out, 1, SOURCE_DESCRIPTION, RTCP_DESCRIPTION_BYTES);
    out = put_big_endian(out, session->ssrc, 4);
    *out++ = CNAME_ITEM;
    *out++ = STABLE_NAME_LENGTH;
    memcpy(out, name->text, STABLE_NAME_LENGTH);
}
