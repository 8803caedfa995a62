#pragma once

#include "stream_follower.h"

#include <unordered_map>

namespace gr::cardiosep::net {

/*!
 * Sorts datagrams by their sender, an address and a source, into a stream_follower each. It has no
 * socket and no clock. What one address can make it keep is bounded, so junk crowds no other out.
 */
class switchboard
{
public:
    //! The address in the high half, and the source in the low one.
    using sender = uint64_t;

    explicit switchboard(const receiver_settings& settings) : d_settings(settings) {}

    void receive(const datagram& arrived);

    //! The senders that are ready to be admitted, earliest first. Forgets those that have gone.
    std::vector<sender> newcomers(double now_s);
    void admit(sender who);
    //! Frees all that is kept of it, and ignores it until then.
    void dismiss(sender who, double until_s);
    //! Null unless it has been admitted.
    stream_follower* admitted(sender who);

    uint64_t ignored() const { return d_ignored; }

private:
    struct line {
        std::unique_ptr<stream_follower> follower; //!< null while it is dismissed
        double first_s = 0, last_s = 0, ignored_until_s = 0;
        size_t charged = 0;
    };
    void charge(sender who, line& entry, size_t bytes);

    receiver_settings d_settings;
    std::unordered_map<sender, line> d_lines;
    std::unordered_map<uint32_t, size_t> d_bytes_by_address; //!< of those not admitted
    size_t d_bytes = 0;
    uint64_t d_ignored = 0;
};

} // namespace gr::cardiosep::net
