#pragma once

#include "buffered_block.h"
#include "messages.h"
#include "ports.h"
#include "tagged_zeros.h"

namespace gr::cardiosep {

//! A block that gives a rate each second: as a message on the port "rate", and on its first output.
class rate_block : public buffered_block
{
protected:
    rate_block() { message_port_register_out(messages::rate_port); }

    void publish_rates(std::vector<finding>& readings)
    {
        for (const finding& found : readings) {
            publish(messages::rate_port, messages::of(d_zeros.blamed(found)));
            const float shown = found.number("bpm").value_or(0);
            for (int copy = 0; copy < ports::copies_of_a_rate && !found.is_final; copy++)
                emit(0, &shown, 1);
        }
        readings.clear();
    }

    tagged_zeros d_zeros;
};

} // namespace gr::cardiosep
