#include "storage.h"
#include "board.h"

#include "esp_err.h"
#include "nvs.h"
#include "nvs_flash.h"

static const char* const KEY = "settings";
static nvs_handle_t store;

void storage_start(void)
{
    esp_err_t status = nvs_flash_init();
    if (status == ESP_ERR_NVS_NO_FREE_PAGES || status == ESP_ERR_NVS_NEW_VERSION_FOUND) {
        ESP_ERROR_CHECK(nvs_flash_erase());
        status = nvs_flash_init();
    }
    ESP_ERROR_CHECK(status);
    ESP_ERROR_CHECK(nvs_open("stethoscope", NVS_READWRITE, &store));
}

bool board_load(void* record, size_t size)
{
    size_t found = size;
    return nvs_get_blob(store, KEY, record, &found) == ESP_OK && found == size;
}

bool board_save(const void* record, size_t size)
{
    return nvs_set_blob(store, KEY, record, size) == ESP_OK && nvs_commit(store) == ESP_OK;
}
