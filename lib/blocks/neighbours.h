#pragma once

#include <gnuradio/block.h>

//! What a running block can learn of the flowgraph round it.
namespace gr::cardiosep::neighbours {

gr::block_sptr writer_of(const gr::block& block, int port);

//! Whether the streams on all of the block's inputs start at one source.
bool inputs_share_a_source(const gr::block& block);

/*!
 * The block, if any, that cannot write because its reader waits for `starved`, which waits for it:
 * a stream has forked, and the short branch cannot hold what the long one keeps back.
 */
gr::block_sptr stuck_fork(const gr::block& starved);

} // namespace gr::cardiosep::neighbours
