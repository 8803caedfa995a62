#include "capture.h"

// The INMP441 sleeps for 2^18 clock cycles, 512 ms at 8 kHz. Allow it a second.
enum { WAKING_BLOCKS = SAMPLE_RATE_HZ / BLOCK_SAMPLES };

void capture_block(capture_state* capture,
                   const int32_t slots[BLOCK_SAMPLES],
                   uint32_t overruns,
                   block_queue* queue)
{
    audio_block block = {.index = capture->blocks_read++ + overruns};
    uint32_t clipped = 0;
    bool constant = true;
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        // The microphone leaves the data line floating during a slot's last 8 bits.
        const int32_t word = slots[i] >> 8;
        const int64_t scaled = ((int64_t)word * capture->gain + 128) >> 8;
        const int64_t limited = scaled > INT16_MAX   ? INT16_MAX
                                : scaled < INT16_MIN ? INT16_MIN
                                                     : scaled;
        block.samples[i] = (int16_t)limited;
        clipped += limited != scaled;
        constant = constant && word == capture->last_word;
        capture->last_word = word;
    }

    capture->overruns = overruns;
    capture->clipped_samples += clipped;
    capture->constant_blocks_in_a_row = constant ? capture->constant_blocks_in_a_row + 1 : 0;
    if (!block_queue_push(queue, &block)) {
        capture->queue_drops++;
    }
}

bool capture_microphone_is_dead(const capture_state* capture)
{
    return capture->constant_blocks_in_a_row > WAKING_BLOCKS;
}
