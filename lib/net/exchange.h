#pragma once

#include "switchboard.h"

#include <cmath>
#include <mutex>

namespace gr::cardiosep::net {

//! One stream or everyone's, shared between threads. A subclass brings the datagrams and the clock.
class exchange
{
public:
    //! Without `everyone` there is one stream, which is sender 0 and needs no admitting.
    exchange(const receiver_settings& settings, bool everyone);
    virtual ~exchange() = default;

    virtual double now_s() const = 0;
    //! How long it has listened with no stall of its own. Silence before that is not a sender's.
    virtual double listening_s() const { return INFINITY; }

    void receive(const datagram& arrived);
    //! No more will be received. The audio can still be read.
    virtual void finish();

    //! The senders that are ready to be admitted, earliest first.
    std::vector<sender> newcomers();

    //! Calls `use` with the switchboard, while no packet can change it.
    template <typename Use>
    auto with_switchboard(Use use)
    {
        const std::lock_guard lock(d_mutex);
        return use(d_everyone.value());
    }

    //! Likewise with a sender's stream. Throws std::out_of_range unless it has been admitted.
    template <typename Use>
    auto with_stream(sender who, Use use)
    {
        const std::lock_guard lock(d_mutex);
        return use(stream_of(who));
    }

    //! Likewise, and dismisses the sender in the same step, so that no packet falls in between.
    template <typename Use>
    auto with_stream_at_last(sender who, double ignored_for_s, Use use)
    {
        const std::lock_guard lock(d_mutex);
        stream_follower& stream = stream_of(who);
        stream.receiver()->flush();
        auto result = use(stream);
        d_everyone.value().dismiss(who, now_s() + ignored_for_s);
        return result;
    }

private:
    stream_follower& stream_of(sender who);
    bool has_caught_up() const;

    std::mutex d_mutex;
    stream_follower d_only;
    std::optional<switchboard> d_everyone;
    bool d_finished = false;
};

} // namespace gr::cardiosep::net
