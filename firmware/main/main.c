// The two tasks, capture and send, and the console report.
#include "capture.h"
#include "microphone.h"
#include "sender.h"
#include "wifi.h"

#include "esp_err.h"
#include "esp_log.h"
#include "esp_mac.h"
#include "esp_random.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "sdkconfig.h"

#include <errno.h>
#include <inttypes.h>

enum {
    NETWORK_CORE = 0,                                   // where the Wi-Fi driver runs
    CAPTURE_CORE = CONFIG_FREERTOS_NUMBER_OF_CORES - 1, // the C3 has only core 0
    SEND_PRIORITY = 5,
    CAPTURE_PRIORITY = 10,
    STACK_BYTES = 4096,
    REPORT_PERIOD_MS = 5000,
};

static const char* const TAG = "stethoscope";

static block_queue queue;
static capture_state capture = {.gain = CONFIG_STETHOSCOPE_GAIN};
static sender_state sender;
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

static void report(void)
{
    ESP_LOGI(TAG,
             "sent %" PRIu32 ", dropped %" PRIu32 ", overruns %" PRIu32
             ", clipped samples %" PRIu32,
             atomic_load(&sender.sent),
             atomic_load(&sender.dropped) + atomic_load(&capture.queue_drops),
             atomic_load(&capture.overruns),
             atomic_load(&capture.clipped_samples));
    if (capture_microphone_is_dead(&capture)) {
        ESP_LOGW(
            TAG,
            "the microphone gives a constant value: check its L/R pin against the slot setting, "
            "then SD and VDD");
    }
}

void app_main(void)
{
    uint8_t mac[MAC_BYTES];
    ESP_ERROR_CHECK(esp_read_mac(mac, ESP_MAC_WIFI_STA));
    const stable_name name = stable_name_of(mac);
    ESP_LOGI(TAG, "this is %s", name.text);
    wifi_start(name.text);

    // esp_random() is truly random only once the radio is on.
    const rtp_session session = {.ssrc = esp_random(),
                                 .first_timestamp = esp_random(),
                                 .first_sequence = (uint16_t)esp_random()};
    if (!sender_init(
            &sender, session, name, CONFIG_STETHOSCOPE_DESTINATION, CONFIG_STETHOSCOPE_PORT)) {
        ESP_LOGE(TAG,
                 "the destination \"%s\" is not an IPv4 address: change it in idf.py menuconfig",
                 CONFIG_STETHOSCOPE_DESTINATION);
        return;
    }
    ESP_LOGI(TAG, "sending to %s:%d", CONFIG_STETHOSCOPE_DESTINATION, CONFIG_STETHOSCOPE_PORT);

    start_task(send_forever, "send", SEND_PRIORITY, NETWORK_CORE, &send_task);
    start_task(capture_forever, "capture", CAPTURE_PRIORITY, CAPTURE_CORE, NULL);
    for (;;) {
        vTaskDelay(pdMS_TO_TICKS(REPORT_PERIOD_MS));
        report();
    }
}
