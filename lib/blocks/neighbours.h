#pragma once

#include <gnuradio/block.h>

//! What a running block can learn of the flowgraph round it.
namespace gr::cardiosep::neighbours {

gr::block_sptr writer_of(const gr::block& block, int port);

//! The block and all that feed it, each once, and each after those that feed it.
std::vector<const gr::block*> upstream_of(const gr::block& block);

//! Whether the streams on all of the block's inputs start at one source.
bool inputs_share_a_source(const gr::block& block);

} // namespace gr::cardiosep::neighbours
