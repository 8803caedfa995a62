#pragma once

#include "packet.h"

#include <memory>
#include <vector>

namespace gr::cardiosep::net {

//! A packet that was not used, but may turn out to be the start of the stream to follow.
struct stray {
    packet audio;
    sender from;
    double arrival_s;
    verdict counted_as;
    uint64_t samples_before; //!< received from the sender followed, when this came
};

//! Keeps copies of the latest strays in bounded memory, oldest first.
class stray_store
{
public:
    explicit stray_store(size_t payload_capacity);

    //! Forgets the oldest if there is no room. The payload must fit an empty store.
    void keep(stray newcomer);

    const std::vector<stray>& all() const { return d_strays; }

    //! Calls `unwanted` once on each stray, in order.
    template <typename Predicate>
    void forget_if(Predicate unwanted)
    {
        size_t kept = 0;
        for (const stray& each : d_strays) {
            if (!unwanted(each)) {
                d_strays[kept++] = each;
            }
        }
        d_strays.resize(kept);
    }

private:
    void make_room(size_t payload_size);

    std::vector<stray> d_strays;
    size_t d_capacity;
    std::unique_ptr<uint8_t[]> d_payloads; //!< left untouched, and so free, until strays come
    size_t d_payloads_used = 0;
};

} // namespace gr::cardiosep::net
