#pragma once

#include "ratio_watch.h"

#include <gnuradio/block.h>
#include <gnuradio/tags.h>

namespace gr::cardiosep {

//! A block that tags its outputs with their sample rate.
class rate_teller
{
public:
    virtual ~rate_teller() = default;
    //! The latest that it has written there, or 0. It is called from other blocks' threads.
    virtual double told_rate(int port) const = 0;
};

/*!
 * The way to one input from the last rate_teller before it. Stock blocks on it leave the value of a
 * tag as it was, whatever they do to the rate, and Skip Head drops the tag. But each tells the
 * scheduler how many items it makes of one, so the true rate follows from the flowgraph itself.
 */
class rate_path
{
public:
    rate_path() = default;
    //! Call it from start(): some blocks let their relative rate wander once they run.
    rate_path(const gr::block& block, int port);

    //! False while too little has passed a Keep 1 in N to tell its N, or a Delay's first zeros are
    //! ahead of the teller. It then waits a moment, since it will be asked again at once.
    bool is_settled();
    //! Puts the next items' tags right. The first item gets a rate even if its tag was dropped.
    //! Returns true if a rate tag is of unknown origin, and may be stale. Throws if a block on the
    //! way has been set to another ratio.
    bool correct(std::vector<gr::tag_t>& tags, uint64_t first_offset);

private:
    struct route {
        const rate_teller* teller = nullptr;
        const gr::block* origin = nullptr; //!< the same
        int port = 0;
        double ratio = 1;
        std::vector<const gr::block*> keepers{};               //!< Keep 1 in N, which hides its N
        std::vector<std::pair<ratio_watch, double>> watched{}; //!< each with its first ratio
    };

    static route route_to(const gr::block& block, int port);
    void require_same_ratios();
    double ratio() const;
    double rate_of(double told) const;

    route d_route;
    std::vector<double> d_kept_one_in; // for each keeper
    double d_given_rate = 0;
};

} // namespace gr::cardiosep
