#pragma once

#include "buffered_block.h"
#include "kernels/spectra/leading_zeros.h"
#include "messages.h"
#include "ports.h"
#include "stream_tags.h"

namespace gr::cardiosep {

//! A block that gives a rate each second: as a message on the port "rate", and on its first output.
class rate_block : public buffered_block
{
protected:
    rate_block() { message_port_register_out(messages::rate_port); }

    void forget_zeros() { d_zeros_until_s = 0; }

    void note_zeros(const gr::tag_t& tag)
    {
        const double until_s = tags::number_in(tag, tags::only_zeros);
        // On one frame the two tags may come in either order.
        if (until_s > 0 && (d_zeros_until_s == 0 || until_s < d_zeros_until_s))
            d_zeros_until_s = until_s;
    }

    void publish_rates(std::vector<finding>& readings)
    {
        for (finding& found : readings) {
            kernels::blame_zeros(found, d_zeros_until_s);
            publish(messages::rate_port, messages::of(found));
            const float shown = found.number("bpm").value_or(0);
            for (int copy = 0; copy < ports::copies_of_a_rate && !found.is_final; copy++)
                emit(0, &shown, 1);
        }
        readings.clear();
    }

private:
    double d_zeros_until_s = 0;
};

} // namespace gr::cardiosep
