#pragma once

#include "audio_block.h"

#include <stdbool.h>

/** Starts the I2S clock. The driver's interrupt runs on the core that calls this. */
void microphone_start(void);

/** Waits for the next DMA buffer. Returns false if none comes within a second. */
bool microphone_read(int32_t slots[BLOCK_SAMPLES]);

/** DMA buffers that the driver has discarded since the start. */
uint32_t microphone_overruns(void);
