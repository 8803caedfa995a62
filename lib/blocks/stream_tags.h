#pragma once

#include "kernels/common/spans.h"

#include <gnuradio/tags.h>

//! The stream tags that the blocks act on.
namespace gr::cardiosep::tags {

//! On the first of a run of items that stand in for missing audio. The value is their number.
inline const pmt::pmt_t lost = pmt::intern("lost");
//! Likewise, for a run that reached the recorder's limit.
inline const pmt::pmt_t clipped = pmt::intern("clipped");
//! Likewise, for a run that is like an ECG or a pulse trace.
inline const pmt::pmt_t not_a_sound = pmt::intern("not_a_sound");
//! Likewise, for a break: the audio after the run may be another patient's.
inline const pmt::pmt_t stream_break = pmt::intern("break");
//! Where a stream starts with zeros. The value is the time at which they end, in seconds: first
//! infinity, and in a second tag the time itself.
inline const pmt::pmt_t only_zeros = pmt::intern("only_zeros");
//! On the last frame. The value is the number of samples behind all the frames.
inline const pmt::pmt_t stream_length = pmt::intern("stream_length");

//! The sample rate of the audio, or of the audio behind the frames, from this item on.
inline const pmt::pmt_t rx_rate = pmt::intern("rx_rate");
//! On the first frame.
inline const pmt::pmt_t fft_size = pmt::intern("fft_size"), hop = pmt::intern("hop");

//! The tag's value if it has this key and holds a number, else 0.
inline double number_in(const gr::tag_t& tag, const pmt::pmt_t& key)
{
    if (!pmt::eq(tag.key, key))
        return 0;
    if (pmt::is_uint64(tag.value))
        return pmt::to_uint64(tag.value);
    return pmt::is_real(tag.value) || pmt::is_integer(tag.value) ? pmt::to_double(tag.value) : 0;
}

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
    return count_in(tag, lost) + count_in(tag, clipped) + count_in(tag, not_a_sound) +
           count_in(tag, stream_break);
}

//! Notes the run that the tag marks, if it has this key.
inline void note(const gr::tag_t& tag, const pmt::pmt_t& key, kernels::span_list& runs)
{
    if (const uint64_t length = count_in(tag, key))
        runs.note({tag.offset, length});
}

//! Tells the kernel of the break that the tag marks, if it marks one.
template <typename Kernel>
void note_break(const gr::tag_t& tag, Kernel& kernel)
{
    if (const uint64_t length = count_in(tag, stream_break))
        kernel.note_break({tag.offset, length});
}

} // namespace gr::cardiosep::tags
