# Sets destination_is_refused by the rule of core/settings.c, since the compiler cannot look into a
# string. Stopping here instead would also stop menuconfig, where the mistake is mended.
set(byte "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])")
set(destination_is_refused TRUE)
if("${CONFIG_STETHOSCOPE_DESTINATION}" MATCHES "^${byte}\\.${byte}\\.${byte}\\.${byte}$")
    if((CMAKE_MATCH_1 GREATER 0 AND CMAKE_MATCH_1 LESS 240 AND NOT CMAKE_MATCH_1 EQUAL 127)
            OR CMAKE_MATCH_0 STREQUAL "255.255.255.255")
        set(destination_is_refused FALSE)
    endif()
endif()
