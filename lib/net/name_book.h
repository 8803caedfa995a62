#pragma once

#include "packet.h"

#include <string>
#include <unordered_map>

namespace gr::cardiosep::net {

//! The names that senders give themselves in RTCP (RFC 3550's CNAME). Its size is bounded.
class name_book
{
public:
    //! Returns whether the datagram is RTCP, or came to its port.
    bool read(const datagram& arrived);
    //! Printable ASCII; empty if it has given none.
    const std::string& name_of(sender who) const;

private:
    struct entry {
        std::string name;
        double heard_s;
    };
    void read_descriptions(const uint8_t* part, size_t size, const datagram& arrived);
    void note(sender who, std::string name, double now_s);

    std::unordered_map<sender, entry> d_entries;
    double d_next_purge_s = 0;
};

} // namespace gr::cardiosep::net
