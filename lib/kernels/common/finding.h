#pragma once

#include "rate_reading.h"

namespace gr::cardiosep::kernels {

//! A result at a moment of the stream. docs/blocks.md lists the keys that it has as a message.
struct finding {
    enum kinds { heart_rate, breathing_rate, s1, s2 } kind;
    double time_s;
    rate_reading reading; //!< a heart sound has only its confidence
    bool is_final = false;
    double start_s = 0, end_s = 0; //!< of a heart sound
    double correlation = -1;       //!< of an S1 with the typical one, if there was audio to go by

    bool is_sound() const { return kind == s1 || kind == s2; }
    const char* sound() const { return kind == s2 ? "S2" : "S1"; }
    //! The rate, or 0 for none.
    float shown() const { return reading.reason ? 0 : reading.bpm; }

    //! Calls `add(key, value)` for each entry, with text, a double or a bool.
    template <typename Add>
    void each_entry(Add add) const
    {
        add("kind", is_sound() ? "beat" : kind == heart_rate ? "heart_rate" : "breathing_rate");
        add("time_s", time_s);
        add("confidence", reading.confidence);
        if (is_sound()) {
            add("sound", sound());
            add("start_s", start_s);
            add("end_s", end_s);
            if (correlation >= 0)
                add("correlation", correlation);
            return;
        }
        add("final", is_final);
        if (reading.reason)
            add("reason", reading.reason);
        else
            add("bpm", reading.bpm);
    }
};

} // namespace gr::cardiosep::kernels
