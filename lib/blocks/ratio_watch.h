#pragma once

#include <gnuradio/block.h>

namespace gr::cardiosep {

//! Notices that a running stock block no longer makes as many items of one as it did. Its setter
//! tells nobody, so the watch goes by the items that it has read and written.
class ratio_watch
{
public:
    //! Whether the block has such a setter.
    static bool suits(const gr::block& block);

    explicit ratio_watch(const gr::block& block) : d_block(&block) {}

    const gr::block& block() const { return *d_block; }
    bool has_strayed_from(double ratio);

private:
    const gr::block* d_block;
    double d_read = 0, d_written = 0; // at the last look
    double d_excused = 0;             // the surplus of written items that drift explains
};

} // namespace gr::cardiosep
