#include "improv_packet.h"
#include "board.h"

#include <string.h>

static const char MAGIC[] = "IMPROV";
enum { VERSION = 1 };
enum { VERSION_AT = sizeof MAGIC - 1, TYPE_AT, LENGTH_AT, DATA_AT };

static improv_progress seek_magic(improv_parser* parser, uint8_t byte)
{
    if (byte != MAGIC[parser->received]) {
        parser->received = 0;
    }
    if (byte == MAGIC[parser->received]) {
        parser->sum = (uint8_t)(parser->received == 0 ? byte : parser->sum + byte);
        parser->received++;
    }
    return parser->received == VERSION_AT ? IMPROV_INSIDE : IMPROV_OUTSIDE;
}

improv_progress improv_parse(improv_parser* parser, uint8_t byte)
{
    if (parser->received < VERSION_AT) {
        return seek_magic(parser, byte);
    }
    const size_t place = parser->received++;
    if (place == VERSION_AT) {
        parser->version = byte;
    } else if (place == TYPE_AT) {
        parser->type = byte;
    } else if (place == LENGTH_AT) {
        parser->length = byte;
    } else if (place - DATA_AT < parser->length) {
        parser->data[place - DATA_AT] = byte;
    } else {
        parser->received = 0;
        return byte == parser->sum && parser->version == VERSION ? IMPROV_COMPLETE : IMPROV_DAMAGED;
    }
    parser->sum = (uint8_t)(parser->sum + byte);
    return IMPROV_INSIDE;
}

void improv_send(improv_type type, const uint8_t* data, uint8_t length)
{
    // Clients look for a packet only at the start of a line, and a log line may be unfinished.
    uint8_t line[1 + DATA_AT + IMPROV_DATA_MAX + 2] = {'\n'};
    uint8_t* packet = line + 1;
    memcpy(packet, MAGIC, VERSION_AT);
    packet[VERSION_AT] = VERSION;
    packet[TYPE_AT] = (uint8_t)type;
    packet[LENGTH_AT] = length;
    memcpy(packet + DATA_AT, data, length);

    const size_t sum_at = DATA_AT + (size_t)length;
    for (size_t i = 0; i < sum_at; i++) {
        packet[sum_at] = (uint8_t)(packet[sum_at] + packet[i]);
    }
    packet[sum_at + 1] = '\n';
    board_write(line, 1 + sum_at + 2);
}
