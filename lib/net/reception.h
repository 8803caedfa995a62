#pragma once

#include "switchboard.h"
#include "udp_socket.h"

#include <atomic>
#include <mutex>
#include <thread>

namespace gr::cardiosep::net {

//! A socket and a thread that empties it, so that no packet waits for the analysis or the disk.
class reception
{
public:
    //! Without `everyone` there is one stream, which is sender 0 and needs no admitting.
    reception(const std::string& group,
              int port,
              const std::string& interface,
              const receiver_settings& settings,
              bool everyone);
    ~reception() { finish(); }

    //! Takes in what has arrived so far, and no more. The audio can still be read.
    void finish();
    int port() const { return d_socket.port(); }

    //! Calls `use` with the switchboard, while no packet can change it.
    template <typename Use>
    auto with_switchboard(Use use)
    {
        const std::lock_guard lock(d_mutex);
        return use(d_everyone.value());
    }

    //! Likewise with a sender's stream. Throws std::out_of_range unless it has been admitted.
    template <typename Use>
    auto with_stream(switchboard::sender who, Use use)
    {
        const std::lock_guard lock(d_mutex);
        return use(stream_of(who));
    }

private:
    void run();
    //! Returns false once the socket is empty.
    bool receive_some(double until_s);
    stream_follower& stream_of(switchboard::sender who);

    udp_socket d_socket;
    std::mutex d_mutex;
    stream_follower d_only;
    std::optional<switchboard> d_everyone;
    std::atomic<bool> d_stopping = false;
    bool d_finished = false;
    std::thread d_thread;
};

} // namespace gr::cardiosep::net
