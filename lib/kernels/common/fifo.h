#pragma once

#include "simd.h"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <vector>

namespace gr::cardiosep::kernels {

//! A contiguous queue that stops allocating once it has reached its working size.
template <typename T>
class fifo
{
public:
    size_t size() const { return d_tail - d_head; }
    bool empty() const { return size() == 0; }
    T* data() { return d_items.data() + d_head; }
    const T* data() const { return d_items.data() + d_head; }
    T& operator[](size_t index) { return data()[index]; }
    const T& operator[](size_t index) const { return data()[index]; }

    //! Appends `count` zeroed items and returns the first.
    T* extend(size_t count)
    {
        T* const added = grow(count);
        if (count > 0)
            std::memset(static_cast<void*>(added), 0, count * sizeof(T));
        return added;
    }

    void push(const T* items, size_t count) { std::copy_n(items, count, grow(count)); }
    void push(const T& item) { *grow(1) = item; }
    void pop(size_t count) { d_head += std::min(count, size()); }
    void keep_last(size_t count) { pop(size() - std::min(count, size())); }
    void clear() { pop(size()); }

    //! Appends `count` items for the caller to write, and returns the first.
    T* grow(size_t count)
    {
        if (empty() || d_tail + count > d_items.size()) {
            if (d_head > 0)
                std::copy(data(), data() + size(), d_items.data());
            d_tail = size();
            d_head = 0;
            // Spare room keeps the move above rare, and a ward pays for it with each patient.
            if (const size_t needed = d_tail + count; needed + needed / 8 > d_items.size()) {
                d_items.reserve(needed + needed / 3 + 2); // resize alone would double
                d_items.resize(d_items.capacity());
            }
        }
        d_tail += count;
        return d_items.data() + d_tail - count;
    }

private:
    static_assert(std::is_trivially_copyable_v<T>);

    std::vector<T, simd::cache_aligned<T>> d_items;
    size_t d_head = 0, d_tail = 0;
};

} // namespace gr::cardiosep::kernels
