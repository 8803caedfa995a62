// The framing of the Improv serial protocol: "IMPROV", version, type, length, data, checksum.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { IMPROV_DATA_MAX = 255 };

typedef enum {
    IMPROV_STATE = 1,
    IMPROV_ERROR = 2,
    IMPROV_REQUEST = 3,
    IMPROV_RESULT = 4,
} improv_type;

/** All zeros is a parser between packets. */
typedef struct {
    size_t received;
    uint8_t sum, version, type, length;
    uint8_t data[IMPROV_DATA_MAX];
} improv_parser;

typedef enum {
    IMPROV_OUTSIDE,  // the byte is not known to be part of a packet
    IMPROV_INSIDE,   // more is to come
    IMPROV_COMPLETE, // the parser's type, length and data hold a packet
    IMPROV_DAMAGED,  // a packet has ended with a wrong checksum or version
} improv_progress;

improv_progress improv_parse(improv_parser* parser, uint8_t byte);

/** Writes a packet on the console. */
void improv_send(improv_type type, const uint8_t* data, uint8_t length);
