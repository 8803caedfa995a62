#pragma once

#include "audio_block.h"

#include <stdatomic.h>
#include <stdbool.h>

// 1.28 s. A power of two, so that the counters below may wrap.
enum { BLOCK_QUEUE_CAPACITY = 64 };

/** A lock-free queue for one producer and one consumer. All zeros is an empty queue. */
typedef struct {
    audio_block blocks[BLOCK_QUEUE_CAPACITY];
    _Atomic uint32_t pushed;
    _Atomic uint32_t popped;
} block_queue;

/** Returns false, and keeps nothing, when the queue is full. */
bool block_queue_push(block_queue* queue, const audio_block* block);

/** Returns false when the queue is empty. */
bool block_queue_pop(block_queue* queue, audio_block* block);
