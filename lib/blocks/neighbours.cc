#include "neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <set>

namespace gr::cardiosep::neighbours {

namespace {

using blocks = std::set<const gr::block*>;
constexpr double full = 0.9;

void add_upstream(const gr::block& block, blocks& found)
{
    if (found.insert(&block).second)
        for (int port = 0; port < block.detail()->ninputs(); port++)
            add_upstream(*writer_of(block, port), found);
}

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
            writer = writer_of(block, port);
        }
    return writer;
}

} // namespace

gr::block_sptr writer_of(const gr::block& block, int port)
{
    return block.detail()->input(port)->buffer()->link();
}

bool inputs_share_a_source(const gr::block& block)
{
    blocks first;
    for (int port = 0; port < block.detail()->ninputs(); port++) {
        blocks own;
        add_upstream(*writer_of(block, port), port == 0 ? first : own);
        const auto is_shared = [&](const gr::block* each) { return first.count(each) > 0; };
        if (port > 0 && std::none_of(own.begin(), own.end(), is_shared))
            return false;
    }
    return true;
}

gr::block_sptr stuck_fork(const gr::block& starved)
{
    blocks seen;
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

} // namespace gr::cardiosep::neighbours
