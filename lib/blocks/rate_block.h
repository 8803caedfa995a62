#pragma once

#include "buffered_block.h"
#include "kernels/common/finding.h"
#include "messages.h"
#include "ports.h"

namespace gr::cardiosep {

//! A block that gives a rate each second: as a message on the port "rate", and on its first output.
class rate_block : public buffered_block
{
protected:
    rate_block() { message_port_register_out(messages::rate_port); }

    void publish_rates(kernels::fifo<kernels::finding>& readings)
    {
        for (; !readings.empty(); readings.pop(1)) {
            publish(messages::rate_port, messages::of(readings[0]));
            const float shown = readings[0].shown();
            for (int copy = 0; copy < ports::copies_of_a_rate && !readings[0].is_final; copy++)
                emit(0, &shown, 1);
        }
    }
};

} // namespace gr::cardiosep
