#pragma once

#include "kernels/common/fifo.h"

#include <gnuradio/tags.h>

//! The stream tags that the blocks act on.
namespace gr::cardiosep::tags {

//! On the first of a run of items that stand in for missing audio. The value is their number.
inline const pmt::pmt_t lost = pmt::intern("lost");
//! Likewise, for a run that reached the recorder's limit.
inline const pmt::pmt_t clipped = pmt::intern("clipped");
//! On the last frame. The value is the number of samples behind all the frames.
inline const pmt::pmt_t stream_length = pmt::intern("stream_length");

//! The tag's value if it has this key and holds a count, else 0.
inline uint64_t count_in(const gr::tag_t& tag, const pmt::pmt_t& key)
{
    if (!pmt::eq(tag.key, key))
        return 0;
    if (pmt::is_uint64(tag.value))
        return pmt::to_uint64(tag.value);
    return pmt::is_integer(tag.value) ? std::max(pmt::to_long(tag.value), 0L) : 0;
}

inline uint64_t span_length(const gr::tag_t& tag)
{
    return count_in(tag, lost) + count_in(tag, clipped);
}

//! Follows the runs that one key marks.
class spans
{
public:
    explicit spans(const pmt::pmt_t& key) : d_key(key) {}

    void note(const gr::tag_t& tag)
    {
        if (const uint64_t length = count_in(tag, d_key))
            d_runs.push({tag.offset, tag.offset + length});
    }

    //! Offsets must be asked for in order.
    bool covers(uint64_t offset)
    {
        while (!d_runs.empty() && d_runs[0].end <= offset)
            d_runs.pop(1);
        return !d_runs.empty() && d_runs[0].first <= offset;
    }

private:
    struct run {
        uint64_t first, end;
    };
    pmt::pmt_t d_key;
    kernels::fifo<run> d_runs;
};

} // namespace gr::cardiosep::tags
