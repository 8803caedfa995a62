#include "buffered_block.h"

#include "stream_tags.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>
#include <cstring>

namespace gr::cardiosep {

namespace {

// The default 64 kB holds only 32 frames, and threads would wake for every few.
constexpr long least_buffer_items = 512;

} // namespace

buffered_block::buffered_block(double ratio) : d_ratio(ratio)
{
    set_tag_propagation_policy(TPP_DONT);
    for (int port = 0; port < output_signature()->max_streams(); port++)
        if (output_signature()->sizeof_stream_item(port) * least_buffer_items > 65536)
            set_min_output_buffer(port, least_buffer_items);
}

bool buffered_block::check_topology(int inputs, int outputs)
{
    d_finished |= size_t(inputs) != d_inputs.size();
    d_inputs.resize(inputs);
    d_outputs.resize(outputs);
    return true;
}

bool buffered_block::start()
{
    if (d_finished) {
        d_inputs.assign(d_inputs.size(), {});
        d_outputs.assign(d_outputs.size(), {});
        d_finished = false;
        reset();
    }
    for (size_t port = 0; port < d_inputs.size(); port++)
        if (nitems_read(port) == 0) // a new buffer
            d_inputs[port].held = 0;
    return true;
}

buffered_block::input_state buffered_block::state_of(size_t port) const
{
    const auto reader = detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    const bool has_news = reader->items_available() > d_inputs[port].held;
    return {has_news, !has_news && reader->done()};
}

bool buffered_block::has_queued_output() const
{
    return std::any_of(
        d_outputs.begin(), d_outputs.end(), [](const output& out) { return !out.bytes.empty(); });
}

// A forecast can only ask for all of the inputs, and this block wants any. So it looks for itself,
// and asks for an item only when there is nothing to do but wait.
void buffered_block::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    if (has_queued_output())
        return;
    size_t waiting = d_inputs.size();
    for (size_t port = 0; port < d_inputs.size(); port++) {
        const input_state state = state_of(port);
        if (state.has_news)
            return;
        if (!state.ended)
            waiting = port;
    }
    if (waiting < d_inputs.size())
        required[waiting] = d_inputs[waiting].held + 1;
}

int buffered_block::general_work(int space,
                                 gr_vector_int& available,
                                 gr_vector_const_void_star& inputs,
                                 gr_vector_void_star& outputs)
{
    if (!d_finished && !has_queued_output()) {
        bool ended = true;
        for (size_t port = 0; port < inputs.size(); port++) {
            read(port, inputs[port], available[port]);
            ended &= state_of(port).ended;
        }
        if (ended) {
            finish();
            d_finished = true;
        }
    }
    if (d_finished && !has_queued_output())
        return WORK_DONE;
    for (size_t port = 0; port < outputs.size(); port++)
        write(port, outputs[port], space);
    return WORK_CALLED_PRODUCE;
}

void buffered_block::read(size_t port, const void* items, int available)
{
    input& in = d_inputs[port];
    if (available <= in.held)
        return;
    const uint64_t first = nitems_read(port) + in.held;
    const size_t count = available - in.held;
    get_tags_in_range(d_tags, port, first, first + count);
    for (gr::tag_t& tag : d_tags) {
        tag.offset += in.accepted - first;
        on_tag(port, tag);
    }
    const size_t skipped = in.held * input_signature()->sizeof_stream_item(port);
    accept(port, static_cast<const char*>(items) + skipped, count);
    in.accepted += count;
    // The scheduler ends a sink, with no last call, as soon as one of its inputs runs dry.
    in.held = d_outputs.empty();
    consume(port, available - in.held);
}

void buffered_block::write(size_t port, void* items, int space)
{
    output& out = d_outputs[port];
    const size_t item_size = output_signature()->sizeof_stream_item(port);
    const size_t count = std::min<size_t>(space, out.bytes.size() / item_size);
    if (count == 0)
        return;
    std::memcpy(items, out.bytes.data(), count * item_size);
    out.bytes.pop(count * item_size);

    const auto place = [&](const gr::tag_t& tag) {
        if (tag.offset >= out.produced + count)
            return false;
        const uint64_t index = std::max(tag.offset, out.produced) - out.produced;
        add_item_tag(port, nitems_written(port) + index, tag.key, tag.value);
        return true;
    };
    out.tags.erase(std::remove_if(out.tags.begin(), out.tags.end(), place), out.tags.end());
    out.produced += count;
    produce(port, count);
}

void buffered_block::on_tag(size_t port, const gr::tag_t& tag)
{
    if (port != 0)
        return;
    const uint64_t offset = tag.offset * d_ratio;
    if (const uint64_t length = tags::span_length(tag)) {
        const uint64_t end = std::ceil((tag.offset + length) * d_ratio);
        emit_tag(offset, tag.key, pmt::from_uint64(end - offset));
    } else {
        emit_tag(offset, tag.key, tag.value);
    }
}

void buffered_block::emit_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    for (output& out : d_outputs)
        out.tags.push_back(tag);
}

} // namespace gr::cardiosep
