#include "rate_path.h"

#include "neighbours.h"
#include "stream_tags.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>
#include <thread>

namespace gr::cardiosep {

namespace {

constexpr double same_ratio = 1e-5; // a ratio typed as a float is this far from the true one
constexpr int looks_at_a_keeper = 4;

bool is_same(double one, double other)
{
    return std::abs(one - other) <= same_ratio * other;
}

int output_that_feeds(const gr::block& writer, const gr::buffer_sptr& buffer)
{
    int port = 0;
    while (writer.detail()->output(port) != buffer)
        port++;
    return port;
}

//! N or more: the block counts what it has read a moment before what it has written.
double read_for_each_written(const gr::block& keeper)
{
    const uint64_t written = keeper.detail()->nitems_written(0);
    return written == 0 ? INFINITY : keeper.detail()->nitems_read(0) / written;
}

} // namespace

rate_path::rate_path(const gr::block& block, int port)
    : d_route(route_to(block, port)), d_kept_one_in(d_route.keepers.size(), INFINITY)
{
    if (!d_route.teller || block.detail()->nitems_read(port) > 0) // rewiring may have reset a count
        d_route.watched.clear();
}

rate_path::route rate_path::route_to(const gr::block& block, int port)
{
    const gr::block_sptr writer = neighbours::writer_of(block, port);
    if (const auto* const teller = dynamic_cast<const rate_teller*>(writer.get()))
        return {teller,
                writer.get(),
                output_that_feeds(*writer, block.detail()->input(port)->buffer())};
    // A Tag Gate is the user's word that what lies before it is not to be gone by.
    if (writer->name() == "tag_gate" || writer->detail()->ninputs() == 0)
        return {};
    route found = route_to(*writer, 0);
    for (int other = 1; other < writer->detail()->ninputs() && !found.teller; other++)
        found = route_to(*writer, other);
    if (writer->name() == "selector") // its inputs may have different rates: its tags must do
        found.teller = nullptr;
    if (writer->name() == "keep_one_in_n")
        found.keepers.push_back(writer.get());
    else
        found.ratio *= writer->relative_rate();
    if (ratio_watch::suits(*writer))
        found.watched.emplace_back(ratio_watch(*writer), writer->relative_rate());
    return found;
}

bool rate_path::is_settled()
{
    if (d_route.teller && d_given_rate == 0 &&
        d_route.origin->detail()->nitems_written(d_route.port) == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        return false;
    }
    const bool is_first = d_given_rate == 0 && d_route.teller && !d_kept_one_in.empty();
    for (int look = 0; look < (is_first ? looks_at_a_keeper : 1); look++) {
        if (is_first)
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        for (size_t index = 0; index < d_kept_one_in.size(); index++)
            d_kept_one_in[index] =
                std::min(d_kept_one_in[index], read_for_each_written(*d_route.keepers[index]));
    }
    // The items that it holds back are fewer than N, so they cannot add a whole 1 to this.
    for (size_t index = 0; is_first && index < d_kept_one_in.size(); index++)
        if (d_route.keepers[index]->detail()->nitems_written(0) <= d_kept_one_in[index])
            return false;
    return true;
}

void rate_path::require_same_ratios()
{
    size_t keeper = 0;
    for (auto& [watch, ratio] : d_route.watched) {
        if (watch.block().name() == "keep_one_in_n")
            ratio = 1 / d_kept_one_in[keeper++];
        if (watch.has_strayed_from(ratio))
            throw std::invalid_argument(watch.block().name() +
                                        " has changed the sample rate while running. This block "
                                        "stops, since its results would be wrong");
    }
}

double rate_path::ratio() const
{
    double ratio = d_route.ratio;
    for (const double each : d_kept_one_in)
        ratio /= each;
    return ratio;
}

double rate_path::rate_of(double told) const
{
    const double rate = told * ratio();
    return is_same(std::round(rate), rate) ? std::round(rate) : rate;
}

bool rate_path::correct(std::vector<gr::tag_t>& tags, uint64_t first_offset)
{
    require_same_ratios();
    const double told = d_route.teller ? d_route.teller->told_rate(d_route.port) : 0;
    const bool changes_rate = !is_same(ratio(), 1);
    bool has_rate = false, is_doubtful = false;
    for (gr::tag_t& tag : tags) {
        if (const double rate = tags::number_in(tag, tags::rx_rate)) {
            has_rate |= d_given_rate > 0 || tag.offset == first_offset; // a Delay moves it on
            if (rate == told)
                tag.value = pmt::from_double(rate_of(told));
            is_doubtful |= changes_rate && told == 0;
        } else if (const uint64_t length = tags::span_length(tag); length && changes_rate) {
            tag.value = pmt::from_uint64(std::max(std::ceil(length * ratio()), 1.0));
        }
    }
    if (told > 0 && !has_rate && rate_of(told) != d_given_rate &&
        (d_given_rate == 0 || !d_kept_one_in.empty())) {
        gr::tag_t tag;
        tag.offset = first_offset;
        tag.key = tags::rx_rate;
        tag.value = pmt::from_double(rate_of(told));
        tags.push_back(tag);
    }
    d_given_rate = rate_of(told);
    return is_doubtful;
}

} // namespace gr::cardiosep
