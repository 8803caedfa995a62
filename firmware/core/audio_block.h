#pragma once

#include <stdint.h>

enum {
    SAMPLE_RATE_HZ = 8000,
    BLOCK_SAMPLES = 160, // one DMA buffer, one queue entry and one packet: 20 ms
};

typedef struct {
    uint32_t index; // blocks since boot, those that were lost included
    int16_t samples[BLOCK_SAMPLES];
} audio_block;
