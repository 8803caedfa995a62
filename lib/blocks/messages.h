#pragma once

#include <pmt/pmt.h>

#include <type_traits>

//! The result dictionaries. docs/blocks.md lists their keys.
namespace gr::cardiosep::messages {

inline const pmt::pmt_t rate_port = pmt::intern("rate");
inline const pmt::pmt_t beats_port = pmt::intern("beats");
inline const pmt::pmt_t rhythm_port = pmt::intern("rhythm");
inline const pmt::pmt_t murmur_port = pmt::intern("murmur");
inline const pmt::pmt_t lung_sounds_port = pmt::intern("lung_sounds");
inline const pmt::pmt_t added_sounds_port = pmt::intern("added_sounds");

//! Gathers entries into a dictionary.
struct dictionary {
    template <typename T>
    void operator()(const char* key, T value) const
    {
        pmt::pmt_t entry;
        if constexpr (std::is_same_v<T, bool>)
            entry = pmt::from_bool(value);
        else if constexpr (std::is_same_v<T, uint64_t>)
            entry = pmt::from_uint64(value);
        else if constexpr (std::is_same_v<T, double>)
            entry = pmt::from_double(value);
        else
            entry = pmt::intern(value);
        message = pmt::dict_add(message, pmt::intern(key), entry);
    }

    pmt::pmt_t& message;
};

template <typename Finding>
pmt::pmt_t of(const Finding& found)
{
    pmt::pmt_t message = pmt::make_dict();
    found.each_entry(dictionary{message});
    return message;
}

} // namespace gr::cardiosep::messages
