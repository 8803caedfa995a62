#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

//! A contiguous queue that stops allocating once it has reached its working size.
template <typename T>
class fifo
{
public:
    size_t size() const { return d_items.size() - d_head; }
    bool empty() const { return size() == 0; }
    T* data() { return d_items.data() + d_head; }
    const T* data() const { return d_items.data() + d_head; }
    T& operator[](size_t index) { return data()[index]; }
    const T& operator[](size_t index) const { return data()[index]; }

    //! Appends `count` zeroed items and returns the first.
    T* extend(size_t count)
    {
        make_room(count);
        d_items.resize(d_items.size() + count);
        return d_items.data() + d_items.size() - count;
    }

    void push(const T* items, size_t count)
    {
        make_room(count);
        d_items.insert(d_items.end(), items, items + count);
    }

    void push(const T& item) { push(&item, 1); }
    void pop(size_t count) { d_head += std::min(count, size()); }
    void keep_last(size_t count) { pop(size() - std::min(count, size())); }
    void clear() { pop(size()); }

private:
    void make_room(size_t count)
    {
        if (empty() || d_items.size() + count > d_items.capacity()) {
            d_items.erase(d_items.begin(), d_items.begin() + d_head);
            d_head = 0;
            // Spare room keeps the move above rare.
            if (3 * (size() + count) > 2 * d_items.capacity())
                d_items.reserve(2 * (size() + count));
        }
    }

    std::vector<T> d_items;
    size_t d_head = 0;
};

} // namespace gr::cardiosep::kernels
