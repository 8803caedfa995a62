idf_component_register(
    SRC_DIRS . ../core
    PRIV_INCLUDE_DIRS ../core
    PRIV_REQUIRES esp_app_format esp_driver_gpio esp_driver_i2s esp_driver_uart
        esp_driver_usb_serial_jtag esp_event esp_netif esp_timer esp_wifi lwip nvs_flash vfs)

include(${CMAKE_CURRENT_LIST_DIR}/check_destination.cmake)
if(destination_is_refused)
    target_compile_definitions(${COMPONENT_LIB} PRIVATE DESTINATION_IS_REFUSED)
endif()
