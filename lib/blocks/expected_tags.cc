#include "expected_tags.h"

#include "stream_tags.h"

#include <cmath>
#include <sstream>

namespace gr::cardiosep {

constexpr double same_value = 0.001;

void expected_tags::set(size_t port, const pmt::pmt_t& key, double value)
{
    for (expectation& each : d_expected) {
        if (each.port == port && pmt::eq(each.key, key)) {
            each.value = value;
            return;
        }
    }
    d_expected.push_back({port, key, value});
}

void expected_tags::set_frames(size_t port, double sample_rate, int fft_size, int hop)
{
    set(port, tags::rx_rate, sample_rate);
    set(port, tags::fft_size, fft_size);
    set(port, tags::hop, hop);
}

void expected_tags::check(size_t port, const gr::tag_t& tag) const
{
    for (const expectation& each : d_expected) {
        const double told = tags::number_in(tag, each.key);
        if (each.port != port || each.value == 0 || told == 0 ||
            std::abs(told / each.value - 1) < same_value)
            continue;
        const bool is_rate = pmt::eq(each.key, tags::rx_rate);
        std::ostringstream cause;
        cause << "the stream's " << (is_rate ? "sample rate" : pmt::symbol_to_string(each.key))
              << " is " << told << ", but this block works with " << each.value
              << ". It stops, since its results would be wrong";
        throw std::invalid_argument(cause.str());
    }
}

} // namespace gr::cardiosep
