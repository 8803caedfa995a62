#include "wifi.h"
#include "board.h"

#include "esp_event.h"
#include "esp_log.h"
#include "esp_netif.h"
#include "esp_wifi.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"

#include <stdatomic.h>
#include <string.h>

enum { START_TIMEOUT_MS = 5000, POWER_STEPS_PER_DB = 4 };

static SemaphoreHandle_t started;
static int8_t power_steps;
static _Atomic radio_state state;
static _Atomic int disconnection_reason;
static _Atomic uint32_t connections_made;

static void on_wifi_event(void* context, esp_event_base_t base, int32_t id, void* data)
{
    if (id == WIFI_EVENT_STA_START) {
        xSemaphoreGive(started);
    } else if (id == WIFI_EVENT_STA_CONNECTED) {
        disconnection_reason = 0;
    } else if (id == WIFI_EVENT_STA_DISCONNECTED && state != RADIO_IDLE) {
        const wifi_event_sta_disconnected_t* event = data;
        disconnection_reason = event->reason;
        state = RADIO_IDLE;
    }
}

static void on_address(void* context, esp_event_base_t base, int32_t id, void* data)
{
    if (state != RADIO_IDLE) {
        const ip_event_got_ip_t* event = data;
        connections_made++;
        state = RADIO_ONLINE;
        ESP_LOGI("wifi", "connected as " IPSTR, IP2STR(&event->ip_info.ip));
    }
}

static void start_radio(void)
{
    ESP_ERROR_CHECK(esp_wifi_start());
    const bool in_time = xSemaphoreTake(started, pdMS_TO_TICKS(START_TIMEOUT_MS)) == pdTRUE;
    ESP_ERROR_CHECK(in_time ? ESP_OK : ESP_ERR_TIMEOUT);
    ESP_ERROR_CHECK(esp_wifi_set_max_tx_power(power_steps));
    // Modem sleep would hold packets back.
    ESP_ERROR_CHECK(esp_wifi_set_ps(WIFI_PS_NONE));
}

void wifi_start(const char* hostname, int power_dbm)
{
    static StaticSemaphore_t semaphore;
    started = xSemaphoreCreateBinaryStatic(&semaphore);
    power_steps = (int8_t)(power_dbm * POWER_STEPS_PER_DB);

    ESP_ERROR_CHECK(esp_netif_init());
    ESP_ERROR_CHECK(esp_event_loop_create_default());
    ESP_ERROR_CHECK(esp_netif_set_hostname(esp_netif_create_default_wifi_sta(), hostname));
    ESP_ERROR_CHECK(esp_event_handler_register(WIFI_EVENT, ESP_EVENT_ANY_ID, on_wifi_event, NULL));
    ESP_ERROR_CHECK(esp_event_handler_register(IP_EVENT, IP_EVENT_STA_GOT_IP, on_address, NULL));

    const wifi_init_config_t driver = WIFI_INIT_CONFIG_DEFAULT();
    ESP_ERROR_CHECK(esp_wifi_init(&driver));
    // The driver would save credentials of its own accord, tried or not.
    ESP_ERROR_CHECK(esp_wifi_set_storage(WIFI_STORAGE_RAM));
    ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_STA));
    start_radio();
}

uint32_t wifi_connection(void)
{
    return state == RADIO_ONLINE ? connections_made : 0;
}

void board_join(const wifi_credentials* wifi)
{
    wifi_config_t network = {
        .sta = {.scan_method = WIFI_ALL_CHANNEL_SCAN,
                .sort_method = WIFI_CONNECT_AP_BY_SIGNAL,
                .threshold.authmode = wifi->password[0] ? WIFI_AUTH_WPA2_PSK : WIFI_AUTH_OPEN},
    };
    memcpy(network.sta.ssid, wifi->name, strlen(wifi->name));
    memcpy(network.sta.password, wifi->password, strlen(wifi->password));
    state = RADIO_JOINING;
    if (esp_wifi_set_config(WIFI_IF_STA, &network) != ESP_OK || esp_wifi_connect() != ESP_OK) {
        board_leave();
    }
}

void board_leave(void)
{
    // Events come in order, so once the new start is announced the old network has no more to say.
    state = RADIO_IDLE;
    ESP_ERROR_CHECK(esp_wifi_stop());
    start_radio();
}

radio_state board_radio_state(void)
{
    return state;
}

int board_disconnection_reason(void)
{
    return disconnection_reason;
}

bool board_signal_dbm(int* signal_dbm)
{
    wifi_ap_record_t record;
    if (esp_wifi_sta_get_ap_info(&record) != ESP_OK) {
        return false;
    }
    *signal_dbm = record.rssi;
    return true;
}

size_t board_scan(access_point* found, size_t capacity)
{
    size_t count = 0;
    if (esp_wifi_scan_start(NULL, true) == ESP_OK) {
        wifi_ap_record_t record;
        while (count < capacity && esp_wifi_scan_get_ap_record(&record) == ESP_OK) {
            found[count] = (access_point){.signal_dbm = record.rssi,
                                          .secured = record.authmode != WIFI_AUTH_OPEN};
            memcpy(found[count++].name, record.ssid, WIFI_NAME_MAX);
        }
        esp_wifi_clear_ap_list();
    }
    return count;
}
