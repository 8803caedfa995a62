// The three tasks: capture, send and control.
#include "built_in_settings.h"
#include "control.h"
#include "microphone.h"
#include "report.h"
#include "serial_line.h"
#include "storage.h"
#include "wifi.h"

#include "esp_app_desc.h"
#include "esp_err.h"
#include "esp_log.h"
#include "esp_mac.h"
#include "esp_random.h"
#include "esp_system.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "sdkconfig.h"

#include <errno.h>

enum {
    NETWORK_CORE = 0,                                   // where the Wi-Fi driver runs
    CAPTURE_CORE = CONFIG_FREERTOS_NUMBER_OF_CORES - 1, // the C3 has only core 0
    CONTROL_PRIORITY = 1,
    SEND_PRIORITY = 5,
    CAPTURE_PRIORITY = 10,
    STACK_BYTES = 8192,
    CONTROL_PERIOD_MS = 20,
};

#define SAME_CODE(ours, theirs) _Static_assert((int)(ours) == (int)(theirs), #theirs " has changed")
SAME_CODE(RESET_POWER_ON, ESP_RST_POWERON);
SAME_CODE(RESET_BROWNOUT, ESP_RST_BROWNOUT);
SAME_CODE(RESET_LOCKUP, ESP_RST_CPU_LOCKUP);

static const char* const TAG = "stethoscope";

static block_queue queue;
static capture_state capture;
static sender_state sender;
static control_state control;
static stable_name board_name;
static TaskHandle_t send_task;

static void capture_forever(void* unused)
{
    static int32_t slots[BLOCK_SAMPLES];
    microphone_start();
    for (;;) {
        if (microphone_read(slots)) {
            capture_block(&capture, slots, microphone_overruns(), &queue);
            xTaskNotifyGive(send_task);
        } else {
            ESP_LOGE(TAG, "the I2S driver gives no data");
        }
    }
}

static void send_forever(void* unused)
{
    uint32_t socket_connection = 0;
    for (;;) {
        ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
        const uint32_t connection = wifi_connection();
        if (connection == 0) {
            sender_close(&sender);
        } else if (connection != socket_connection) {
            if (sender_open(&sender)) {
                socket_connection = connection;
            } else {
                ESP_LOGE(TAG, "cannot make a socket: errno %d", errno);
            }
        }
        sender_drain(&sender, &queue);
    }
}

static void
start_task(TaskFunction_t body, const char* name, int priority, int core, TaskHandle_t* task)
{
    const BaseType_t made =
        xTaskCreatePinnedToCore(body, name, STACK_BYTES, NULL, priority, task, core);
    ESP_ERROR_CHECK(made == pdPASS ? ESP_OK : ESP_ERR_NO_MEM);
}

static void start_audio(const settings* values)
{
    // esp_random() is truly random only once the radio is on.
    const rtp_session session = {.ssrc = esp_random(),
                                 .first_timestamp = esp_random(),
                                 .first_sequence = (uint16_t)esp_random()};
    const bool is_address =
        sender_init(&sender, session, board_name, values->destination, (uint16_t)values->port);
    ESP_ERROR_CHECK(is_address ? ESP_OK : ESP_ERR_INVALID_ARG);
    capture.gain = values->gain;
    start_task(send_forever, "send", SEND_PRIORITY, NETWORK_CORE, &send_task);
    start_task(capture_forever, "capture", CAPTURE_PRIORITY, CAPTURE_CORE, NULL);
}

static void control_until_restart(void* unused)
{
    const device_identity identity = {.name = board_name.text,
                                      .version = esp_app_get_description()->version,
                                      .chip = CONFIG_IDF_TARGET};
    control_start(&control, &BUILT_IN_SETTINGS, identity, esp_reset_reason(), &capture, &sender);
    wifi_start(board_name.text, control.store.current.power_dbm);
    start_audio(&control.store.current);

    uint8_t input[256];
    size_t size;
    do {
        vTaskDelay(pdMS_TO_TICKS(CONTROL_PERIOD_MS));
        size = serial_line_read(input, sizeof input);
    } while (control_step(&control, input, size, (uint32_t)(esp_timer_get_time() / 1000)));
    esp_restart();
}

void app_main(void)
{
    uint8_t mac[MAC_BYTES];
    ESP_ERROR_CHECK(esp_read_mac(mac, ESP_MAC_WIFI_STA));
    board_name = stable_name_of(mac);
    serial_line_start();
    storage_start();
    start_task(control_until_restart, "control", CONTROL_PRIORITY, NETWORK_CORE, NULL);
}
