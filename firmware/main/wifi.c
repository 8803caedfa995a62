#include "wifi.h"

#include "esp_event.h"
#include "esp_log.h"
#include "esp_netif.h"
#include "esp_wifi.h"
#include "nvs_flash.h"
#include "sdkconfig.h"

#include <stdatomic.h>

_Static_assert(sizeof CONFIG_STETHOSCOPE_WIFI_NAME > 1,
               "Set the Wi-Fi name first: idf.py menuconfig, under Stethoscope");
_Static_assert(sizeof CONFIG_STETHOSCOPE_WIFI_NAME <= 33, "A Wi-Fi name has at most 32 bytes");
_Static_assert(sizeof CONFIG_STETHOSCOPE_WIFI_PASSWORD <= 65,
               "A Wi-Fi password has at most 64 bytes");

static const char* const TAG = "wifi";
static _Atomic uint32_t connection;

static void join_network(void)
{
    // A failed attempt comes back as a disconnection. If none can even begin, reboot.
    ESP_ERROR_CHECK(esp_wifi_connect());
}

static void on_wifi_event(void* context, esp_event_base_t base, int32_t id, void* data)
{
    if (id == WIFI_EVENT_STA_START) {
        join_network();
    } else if (id == WIFI_EVENT_STA_DISCONNECTED) {
        const wifi_event_sta_disconnected_t* event = data;
        connection = 0;
        ESP_LOGW(TAG, "not connected (reason %d), trying again", event->reason);
        join_network();
    }
}

static void on_address(void* context, esp_event_base_t base, int32_t id, void* data)
{
    static uint32_t connections_made;
    const ip_event_got_ip_t* event = data;
    ESP_LOGI(TAG, "connected as " IPSTR, IP2STR(&event->ip_info.ip));
    connection = ++connections_made;
}

// The radio keeps its calibration in NVS.
static void prepare_storage(void)
{
    esp_err_t status = nvs_flash_init();
    if (status == ESP_ERR_NVS_NO_FREE_PAGES || status == ESP_ERR_NVS_NEW_VERSION_FOUND) {
        ESP_ERROR_CHECK(nvs_flash_erase());
        status = nvs_flash_init();
    }
    ESP_ERROR_CHECK(status);
}

void wifi_start(const char* hostname)
{
    prepare_storage();
    ESP_ERROR_CHECK(esp_netif_init());
    ESP_ERROR_CHECK(esp_event_loop_create_default());
    ESP_ERROR_CHECK(esp_netif_set_hostname(esp_netif_create_default_wifi_sta(), hostname));
    ESP_ERROR_CHECK(esp_event_handler_register(WIFI_EVENT, ESP_EVENT_ANY_ID, on_wifi_event, NULL));
    ESP_ERROR_CHECK(esp_event_handler_register(IP_EVENT, IP_EVENT_STA_GOT_IP, on_address, NULL));

    const wifi_init_config_t driver = WIFI_INIT_CONFIG_DEFAULT();
    ESP_ERROR_CHECK(esp_wifi_init(&driver));

    const bool has_password = sizeof CONFIG_STETHOSCOPE_WIFI_PASSWORD > 1;
    wifi_config_t network = {
        .sta = {.ssid = CONFIG_STETHOSCOPE_WIFI_NAME,
                .password = CONFIG_STETHOSCOPE_WIFI_PASSWORD,
                .threshold.authmode = has_password ? WIFI_AUTH_WPA2_PSK : WIFI_AUTH_OPEN},
    };
    ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_STA));
    ESP_ERROR_CHECK(esp_wifi_set_config(WIFI_IF_STA, &network));
    ESP_ERROR_CHECK(esp_wifi_start());
    // Modem sleep would hold packets back.
    ESP_ERROR_CHECK(esp_wifi_set_ps(WIFI_PS_NONE));
}

uint32_t wifi_connection(void)
{
    return connection;
}
