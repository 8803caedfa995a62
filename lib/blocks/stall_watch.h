#pragma once

#include <gnuradio/block.h>

#include <chrono>

namespace gr::cardiosep {

//! Finds a deadlock: a stream has forked, and the short branch cannot hold what the long one
//! delays.
class stall_watch
{
public:
    void note_progress() { d_last_progress = std::chrono::steady_clock::now(); }

    //! For a block that waits for input: what to tell the user if none can come, or else nothing.
    std::string check(const gr::block& starved);

private:
    std::chrono::steady_clock::time_point d_last_progress;
};

} // namespace gr::cardiosep
