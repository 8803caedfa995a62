#include "microphone.h"
#include "pins.h"

#include "driver/gpio.h"
#include "driver/i2s_std.h"
#include "esp_attr.h"
#include "esp_err.h"
#include "sdkconfig.h"

enum { DMA_BUFFERS = 8, READ_TIMEOUT_MS = 1000 };

static i2s_chan_handle_t channel;
static volatile uint32_t overruns; // written by the interrupt alone

static bool IRAM_ATTR count_overrun(i2s_chan_handle_t handle,
                                    i2s_event_data_t* event,
                                    void* context)
{
    overruns++;
    return false; // no task was woken
}

void microphone_start(void)
{
    i2s_chan_config_t dma = I2S_CHANNEL_DEFAULT_CONFIG(I2S_NUM_AUTO, I2S_ROLE_MASTER);
    dma.dma_desc_num = DMA_BUFFERS;
    dma.dma_frame_num = BLOCK_SAMPLES;
    ESP_ERROR_CHECK(i2s_new_channel(&dma, NULL, &channel));

    // The INMP441 needs 32 clock cycles a slot, and 16-bit mono would swap samples in pairs.
    i2s_std_config_t bus = {
        .clk_cfg = I2S_STD_CLK_DEFAULT_CONFIG(SAMPLE_RATE_HZ),
        .slot_cfg =
            I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(I2S_DATA_BIT_WIDTH_32BIT, I2S_SLOT_MODE_MONO),
        .gpio_cfg = {.mclk = I2S_GPIO_UNUSED,
                     .bclk = CONFIG_STETHOSCOPE_PIN_SCK,
                     .ws = CONFIG_STETHOSCOPE_PIN_WS,
                     .dout = I2S_GPIO_UNUSED,
                     .din = CONFIG_STETHOSCOPE_PIN_SD},
    };
#ifdef CONFIG_STETHOSCOPE_SLOT_RIGHT
    bus.slot_cfg.slot_mask = I2S_STD_SLOT_RIGHT;
#else
    bus.slot_cfg.slot_mask = I2S_STD_SLOT_LEFT;
#endif
    ESP_ERROR_CHECK(i2s_channel_init_std_mode(channel, &bus));

    // A loose SD wire must read as a constant, not as noise. Input-only pins have no resistors.
    if (GPIO_IS_VALID_OUTPUT_GPIO(CONFIG_STETHOSCOPE_PIN_SD)) {
        ESP_ERROR_CHECK(gpio_set_pull_mode(CONFIG_STETHOSCOPE_PIN_SD, GPIO_PULLDOWN_ONLY));
    }

    // The driver takes callbacks only before the channel is enabled.
    const i2s_event_callbacks_t callbacks = {.on_recv_q_ovf = count_overrun};
    ESP_ERROR_CHECK(i2s_channel_register_event_callback(channel, &callbacks, NULL));
    ESP_ERROR_CHECK(i2s_channel_enable(channel));
}

bool microphone_read(int32_t slots[BLOCK_SAMPLES])
{
    // Exactly one DMA buffer, so that an overrun always costs a whole number of blocks.
    const size_t wanted = BLOCK_SAMPLES * sizeof slots[0];
    size_t got = 0;
    return i2s_channel_read(channel, slots, wanted, &got, READ_TIMEOUT_MS) == ESP_OK &&
           got == wanted;
}

uint32_t microphone_overruns(void)
{
    return overruns;
}
