#include "serial_line.h"
#include "board.h"

#include "esp_err.h"
#include "esp_log.h"
#include "sdkconfig.h"

#if CONFIG_ESP_CONSOLE_UART
#include "driver/uart.h"
#include "driver/uart_vfs.h"
#endif
#if CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED
#include "driver/usb_serial_jtag.h"
#include "driver/usb_serial_jtag_vfs.h"
#endif
#if !CONFIG_ESP_CONSOLE_UART && !CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED
#error "the console must be on a UART or on USB Serial/JTAG: change it in idf.py menuconfig"
#endif

#include <stdio.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1024 };

void serial_line_start(void)
{
#if CONFIG_ESP_CONSOLE_UART
    ESP_ERROR_CHECK(uart_driver_install(CONFIG_ESP_CONSOLE_UART_NUM, BUFFER_BYTES, 0, 0, NULL, 0));
    uart_vfs_dev_use_driver(CONFIG_ESP_CONSOLE_UART_NUM);
#endif
#if CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED
    usb_serial_jtag_driver_config_t buffers = {.tx_buffer_size = BUFFER_BYTES,
                                               .rx_buffer_size = BUFFER_BYTES};
    ESP_ERROR_CHECK(usb_serial_jtag_driver_install(&buffers));
    usb_serial_jtag_vfs_use_driver();
#endif
}

size_t serial_line_read(uint8_t* bytes, size_t capacity)
{
    int count = 0;
#if CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED
    count = usb_serial_jtag_read_bytes(bytes, capacity, 0);
#endif
#if CONFIG_ESP_CONSOLE_UART
    if (count <= 0) {
        count = uart_read_bytes(CONFIG_ESP_CONSOLE_UART_NUM, bytes, capacity, 0);
    }
#endif
    return count > 0 ? count : 0;
}

static void end_lines_with(esp_line_endings_t ending)
{
#if CONFIG_ESP_CONSOLE_UART
    uart_vfs_dev_port_set_tx_line_endings(CONFIG_ESP_CONSOLE_UART_NUM, ending);
#endif
#if CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED
    usb_serial_jtag_vfs_set_tx_line_endings(ending);
#endif
}

void board_write(const uint8_t* bytes, size_t size)
{
    // A byte of 10 in a packet must not gain a 13. Each port is locked for the whole of a write().
    end_lines_with(ESP_LINE_ENDINGS_LF);
    write(fileno(stdout), bytes, size);
    end_lines_with(ESP_LINE_ENDINGS_CRLF);
}

void board_print(const char* line)
{
    ESP_LOGI("stethoscope", "%s", line);
}
