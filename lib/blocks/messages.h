#pragma once

#include "kernels/common/rate_reading.h"

#include <pmt/pmt.h>

//! The result dictionaries. docs/blocks.md lists their keys.
namespace gr::cardiosep::messages {

inline const pmt::pmt_t rate_port = pmt::intern("rate");
inline const pmt::pmt_t beats_port = pmt::intern("beats");

inline pmt::pmt_t with(const pmt::pmt_t& message, const char* key, const pmt::pmt_t& value)
{
    return pmt::dict_add(message, pmt::intern(key), value);
}

inline pmt::pmt_t result(const char* kind, double time_s, double confidence)
{
    pmt::pmt_t message = with(pmt::make_dict(), "kind", pmt::intern(kind));
    message = with(message, "time_s", pmt::from_double(time_s));
    return with(message, "confidence", pmt::from_double(confidence));
}

inline pmt::pmt_t
rate(const char* kind, double time_s, const kernels::rate_reading& reading, bool is_final)
{
    const pmt::pmt_t message =
        with(result(kind, time_s, reading.confidence), "final", pmt::from_bool(is_final));
    return reading.reason ? with(message, "reason", pmt::intern(reading.reason))
                          : with(message, "bpm", pmt::from_double(reading.bpm));
}

inline pmt::pmt_t beat(double time_s, const char* sound, double confidence)
{
    return with(result("beat", time_s, confidence), "sound", pmt::intern(sound));
}

} // namespace gr::cardiosep::messages
