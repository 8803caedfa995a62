#pragma once

#include "block_queue.h"
#include "packetiser.h"

#include <netinet/in.h>
#include <sys/socket.h>

/** Sends queued blocks over BSD sockets, which lwIP and the host both have. */
typedef struct {
    rtp_session session;
    stable_name name;
    struct sockaddr_in destination;
    int socket; // negative while closed
    uint32_t blocks_on_socket;

    // Audio packets only. Other tasks may read these.
    _Atomic uint32_t sent;
    _Atomic uint32_t dropped;
} sender_state;

/** Starts closed. Returns false if `address` is not a dotted IPv4 address. */
bool sender_init(sender_state* sender,
                 rtp_session session,
                 stable_name name,
                 const char* address,
                 uint16_t port);

/** Replaces the socket with a new one. Returns false, with errno set, on failure. */
bool sender_open(sender_state* sender);

void sender_close(sender_state* sender);

/**
 * Empties the queue. What cannot be sent now is dropped and counted: old audio is of no use.
 * Now and then the name goes ahead of a block, to the next port up.
 */
void sender_drain(sender_state* sender, block_queue* queue);
