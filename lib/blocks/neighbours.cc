#include "neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <set>

namespace gr::cardiosep::neighbours {

namespace {

using blocks = std::set<const gr::block*>;

void add_upstream(const gr::block& block, blocks& found)
{
    if (found.insert(&block).second)
        for (int port = 0; port < block.detail()->ninputs(); port++)
            add_upstream(*writer_of(block, port), found);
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

} // namespace gr::cardiosep::neighbours
