#include "block_queue.h"

bool block_queue_push(block_queue* queue, const audio_block* block)
{
    const uint32_t pushed = atomic_load(&queue->pushed);
    if (pushed - atomic_load(&queue->popped) == BLOCK_QUEUE_CAPACITY) {
        return false;
    }
    queue->blocks[pushed % BLOCK_QUEUE_CAPACITY] = *block;
    atomic_store(&queue->pushed, pushed + 1);
    return true;
}

bool block_queue_pop(block_queue* queue, audio_block* block)
{
    const uint32_t popped = atomic_load(&queue->popped);
    if (popped == atomic_load(&queue->pushed)) {
        return false;
    }
    *block = queue->blocks[popped % BLOCK_QUEUE_CAPACITY];
    atomic_store(&queue->popped, popped + 1);
    return true;
}
