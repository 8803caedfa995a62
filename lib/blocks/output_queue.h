#pragma once

#include "kernels/common/fifo.h"

#include <gnuradio/tags.h>

namespace gr::cardiosep {

//! The items and tags that wait for room in one output's buffer.
class output_queue
{
public:
    explicit output_queue(size_t item_size) : d_item_size(item_size) {}

    bool empty() const { return d_bytes.empty(); }
    void push(const char* bytes, size_t count) { d_bytes.push(bytes, count); }
    //! The tag's offset counts from the start of the stream.
    void push(const gr::tag_t& tag) { d_tags.push_back(tag); }

    //! For an output that is not connected. The items still count, so that later tags fit.
    void discard()
    {
        d_written += d_bytes.size() / d_item_size;
        d_bytes.clear();
    }

    void reset() { *this = output_queue(d_item_size); }

    //! Moves up to `space` items, and returns how many. Calls `add_tag(index, tag)` for their tags.
    template <typename AddTag>
    size_t write(void* items, size_t space, AddTag add_tag)
    {
        const size_t count = std::min(space, d_bytes.size() / d_item_size);
        if (count == 0)
            return 0;
        std::memcpy(items, d_bytes.data(), count * d_item_size);
        d_bytes.pop(count * d_item_size);

        const auto place = [&](const gr::tag_t& tag) {
            if (tag.offset >= d_written + count)
                return false;
            add_tag(std::max(tag.offset, d_written) - d_written, tag);
            return true;
        };
        d_tags.erase(std::remove_if(d_tags.begin(), d_tags.end(), place), d_tags.end());
        d_written += count;
        return count;
    }

private:
    size_t d_item_size;
    kernels::fifo<char> d_bytes;
    std::vector<gr::tag_t> d_tags;
    uint64_t d_written = 0;
};

} // namespace gr::cardiosep
