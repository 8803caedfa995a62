#pragma once

#include "block_queue.h"

/** Turns I2S buffers into numbered 16-bit blocks. Set `gain` and zero the rest. */
typedef struct {
    int32_t gain; // 1 keeps the top 16 of the microphone's 24 bits, 256 the bottom 16
    uint32_t blocks_read;
    int32_t last_word;

    // Other tasks may read these.
    _Atomic uint32_t overruns;    // DMA buffers overwritten before they were read
    _Atomic uint32_t queue_drops; // blocks for which the queue had no room
    _Atomic uint32_t clipped_samples;
    _Atomic uint32_t constant_blocks_in_a_row;
} capture_state;

/**
 * Converts one DMA buffer of 32-bit slots and queues it. `overruns` is the number of buffers
 * the driver has discarded since boot; the block's index skips them, so that time stays true.
 */
void capture_block(capture_state* capture,
                   const int32_t slots[BLOCK_SAMPLES],
                   uint32_t overruns,
                   block_queue* queue);

/** True when the microphone has given one value, zero or any other, for longer than it takes to
 * wake. */
bool capture_microphone_is_dead(const capture_state* capture);
