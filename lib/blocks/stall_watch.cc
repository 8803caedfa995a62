#include "stall_watch.h"

#include "neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <set>

namespace gr::cardiosep {

namespace {

constexpr double full = 0.9;
constexpr std::chrono::seconds looked_at_after{1}, stuck_after{3};

double filled(gr::buffer_reader& reader)
{
    const gr::thread::scoped_lock lock(*reader.mutex());
    return double(reader.items_available()) / reader.buffer()->bufsize();
}

gr::block_sptr reader_in_the_way(const gr::block& block)
{
    for (int port = 0; port < block.detail()->noutputs(); port++) {
        const gr::buffer_sptr buffer = block.detail()->output(port);
        for (size_t index = 0; index < buffer->nreaders(); index++)
            if (filled(*buffer->reader(index)) > full)
                return buffer->reader(index)->link();
    }
    return nullptr;
}

gr::block_sptr writer_waited_for(const gr::block& block)
{
    gr::block_sptr writer;
    double emptiest = full;
    for (int port = 0; port < block.detail()->ninputs(); port++)
        if (const double share = filled(*block.detail()->input(port)); share < emptiest) {
            emptiest = share;
            writer = neighbours::writer_of(block, port);
        }
    return writer;
}

//! The block, if any, that cannot write because its reader waits for `starved`, which waits for it.
gr::block_sptr stuck_fork(const gr::block& starved)
{
    std::set<const gr::block*> seen;
    gr::block_sptr fork;
    for (gr::block_sptr at = writer_waited_for(starved); at && seen.insert(at.get()).second;) {
        if (at.get() == &starved)
            return fork;
        const gr::block_sptr reader = reader_in_the_way(*at);
        if (reader && !fork)
            fork = at;
        at = reader ? reader : writer_waited_for(*at);
    }
    return nullptr;
}

} // namespace

std::string stall_watch::check(const gr::block& starved)
{
    const auto waited = std::chrono::steady_clock::now() - d_last_progress;
    if (waited < looked_at_after)
        return "";
    const gr::block_sptr fork = stuck_fork(starved);
    if (!fork)
        note_progress();
    if (!fork || waited <= stuck_after)
        return "";
    return "the flowgraph is stuck: the output of " + fork->alias() +
           " also takes a shorter way, which cannot hold what this way keeps back. Raise that "
           "block's Minoutbuf (set_min_output_buffer) over the latency, in samples";
}

} // namespace gr::cardiosep
