#include "stray_store.h"

#include <cstring>

namespace gr::cardiosep::net {
namespace {

constexpr size_t max_strays = 2048;

} // namespace

stray_store::stray_store(size_t payload_capacity)
    : d_capacity(payload_capacity), d_payloads(new uint8_t[payload_capacity])
{
}

void stray_store::keep(stray newcomer)
{
    const size_t size = newcomer.audio.payload_size;
    if (d_strays.size() == max_strays || d_payloads_used + size > d_capacity) {
        make_room(size);
    }
    uint8_t* copy = d_payloads.get() + d_payloads_used;
    std::memcpy(copy, newcomer.audio.payload, size);
    d_payloads_used += size;
    newcomer.audio.payload = copy;
    d_strays.push_back(newcomer);
}

void stray_store::make_room(size_t payload_size)
{
    // Freeing a quarter at a time keeps a flood of strays from moving the store for each one.
    size_t bytes = payload_size;
    for (const stray& each : d_strays) {
        bytes += each.audio.payload_size;
    }
    size_t count = d_strays.size();
    forget_if([&](const stray& oldest) {
        const bool crowded = count > max_strays * 3 / 4 || bytes > d_capacity * 3 / 4;
        if (crowded) {
            --count;
            bytes -= oldest.audio.payload_size;
        }
        return crowded;
    });

    d_payloads_used = 0;
    for (stray& each : d_strays) {
        uint8_t* moved = d_payloads.get() + d_payloads_used;
        std::memmove(moved, each.audio.payload, each.audio.payload_size);
        each.audio.payload = moved;
        d_payloads_used += each.audio.payload_size;
    }
}

} // namespace gr::cardiosep::net
