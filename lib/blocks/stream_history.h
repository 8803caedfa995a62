#pragma once

#include <gnuradio/block.h>

//! What has happened to a stream on its way to one input of a block.
namespace gr::cardiosep::stream_history {

//! For a stream that has ended: whether that was because another branch did. GNU Radio ends a
//! block as soon as any one of its readers ends.
bool was_cut_short(const gr::block& block, int port);

//! Whether stock blocks have moved it in time since the last Cardiosep block.
bool was_shifted(const gr::block& block, int port);

} // namespace gr::cardiosep::stream_history
