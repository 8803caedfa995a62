idf_component_register(
    SRC_DIRS . ../core
    PRIV_INCLUDE_DIRS ../core
    PRIV_REQUIRES esp_driver_gpio esp_driver_i2s esp_event esp_netif esp_wifi lwip nvs_flash)
