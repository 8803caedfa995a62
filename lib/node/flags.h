#pragma once

#include <cardiosep/engine_options.h>
#include <cardiosep/receiver_options.h>

#include <vector>

namespace gr::cardiosep::node {

//! The command line. Each flag means what it does to `cardiosep listen`.
struct flags {
    //! Throws std::invalid_argument, with the cause.
    explicit flags(const std::vector<std::string>& words);

    static std::string help();

    option<receiver_options::declared::group> group;
    option<receiver_options::declared::port> port;
    option<receiver_options::declared::interface> interface;
    option<receiver_options::declared::duration_s> duration_s;
    receiver_options receiver;
    engine_options engine;
    bool wants_help = false, wants_version = false;
};

} // namespace gr::cardiosep::node
