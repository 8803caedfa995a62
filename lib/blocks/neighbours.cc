#include "neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::cardiosep::neighbours {

namespace {

using blocks = std::vector<const gr::block*>;

void add_upstream(const gr::block& block, blocks& found)
{
    if (std::count(found.begin(), found.end(), &block) > 0)
        return;
    for (int port = 0; port < block.detail()->ninputs(); port++)
        add_upstream(*writer_of(block, port), found);
    found.push_back(&block);
}

} // namespace

gr::block_sptr writer_of(const gr::block& block, int port)
{
    return block.detail()->input(port)->buffer()->link();
}

blocks upstream_of(const gr::block& block)
{
    blocks found;
    add_upstream(block, found);
    return found;
}

bool inputs_share_a_source(const gr::block& block)
{
    for (int port = 1; port < block.detail()->ninputs(); port++) {
        const blocks first = upstream_of(*writer_of(block, 0)),
                     own = upstream_of(*writer_of(block, port));
        if (std::find_first_of(own.begin(), own.end(), first.begin(), first.end()) == own.end())
            return false;
    }
    return true;
}

} // namespace gr::cardiosep::neighbours
