#include "buffered_block.h"

#include "neighbours.h"
#include "stream_tags.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <boost/thread/thread.hpp>

#include <utility>

namespace gr::cardiosep {

namespace {

// The default 64 kB holds only 32 frames, and threads would wake for every few.
constexpr long least_buffer_items = 512;
constexpr size_t most_bytes_at_once = 1 << 19;

} // namespace

buffered_block::buffered_block(double ratio) : d_ratio(ratio)
{
    set_tag_propagation_policy(TPP_DONT);
    for (int port = 0; port < output_signature()->max_streams(); port++) {
        const size_t item_size = output_signature()->sizeof_stream_item(port);
        d_outputs.emplace_back(item_size);
        if (item_size * least_buffer_items > 65536)
            set_min_output_buffer(port, least_buffer_items);
    }
}

bool buffered_block::check_topology(int inputs, int outputs)
{
    d_finished |= size_t(inputs) != d_inputs.size();
    d_inputs.resize(inputs);
    d_connected_outputs = outputs;
    // Buffers are made next, twice as long as their readers' decimation. Nothing else sizes a
    // buffer from the reading side, so the block passes for a decimator until start().
    if (d_room_upstream > 2 && outputs > 0)
        set_relative_rate(1, d_room_upstream / 2);
    return true;
}

bool buffered_block::start()
{
    set_relative_rate(1, 1);
    d_outlet.open();
    d_inputs_share_a_source = neighbours::inputs_share_a_source(*this);
    d_stall.note_progress();
    if (d_finished) {
        d_inputs.assign(d_inputs.size(), {});
        for (output_queue& out : d_outputs)
            out.reset();
        d_finished = d_ran_to_its_end = false;
        {
            const std::lock_guard lock(d_report_mutex);
            d_told_rates.assign(d_outputs.size(), 0);
            d_failure.clear();
            d_input_warnings.clear();
        }
        guarded([&] { reset(); });
    }
    for (size_t port = 0; port < d_inputs.size(); port++) {
        if (nitems_read(port) == 0) // a new buffer
            d_inputs[port].held = 0;
        d_inputs[port].path = rate_path(*this, port);
    }
    for (size_t port = d_connected_outputs; port < d_outputs.size(); port++)
        d_outputs[port].discard();
    return true;
}

bool buffered_block::stop()
{
    d_outlet.leave();
    return true;
}

double buffered_block::told_rate(int port) const
{
    const std::lock_guard lock(d_report_mutex);
    return size_t(port) < d_told_rates.size() ? d_told_rates[port] : 0;
}

std::string buffered_block::failure() const
{
    const std::lock_guard lock(d_report_mutex);
    return d_failure;
}

template <typename Step>
void buffered_block::guarded(Step step)
{
    try {
        const gr::thread::scoped_lock setters(d_setlock);
        step();
    } catch (const std::bad_alloc&) {
        fail("out of memory");
    } catch (const std::exception& error) {
        fail(error.what());
    }
}

void buffered_block::fail(const std::string& cause, bool is_news)
{
    if (is_news)
        d_logger->error("{}", cause);
    d_finished = true;
    const std::lock_guard lock(d_report_mutex);
    d_failure = cause;
}

void buffered_block::warn(const std::string& text)
{
    d_logger->warn("{}", text);
}

void buffered_block::warn_of_input(const std::string& text)
{
    warn(text);
    const std::lock_guard lock(d_report_mutex);
    d_input_warnings.push_back(text);
}

std::vector<std::string> buffered_block::input_warnings() const
{
    const std::lock_guard lock(d_report_mutex);
    return d_input_warnings;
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
        d_outputs.begin(), d_outputs.end(), [](const output_queue& out) { return !out.empty(); });
}

// A forecast can only ask for all of the inputs, and this block wants any. So it looks for itself,
// and asks for an item only when there is nothing to do but wait.
void buffered_block::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    if (d_finished || has_queued_output())
        return;
    size_t waiting = d_inputs.size();
    for (size_t port = 0; port < d_inputs.size(); port++) {
        const input_state state = state_of(port);
        if (state.ended ? !d_inputs[port].has_ended : state.has_news && !is_held_back(port))
            return;
        if (!state.ended && !is_held_back(port))
            waiting = port;
    }
    if (const std::string cause = d_stall.check(*this); !cause.empty())
        fail(cause);
    if (waiting < d_inputs.size() && !d_finished)
        required[waiting] = d_inputs[waiting].held + 1;
}

int buffered_block::general_work(int space,
                                 gr_vector_int& available,
                                 gr_vector_const_void_star& inputs,
                                 gr_vector_void_star& outputs)
{
    if (!inputs.empty() && !d_finished && !has_queued_output())
        guarded([&] { advance(available, inputs); });
    // The scheduler would put a source that gives nothing to sleep for 250 ms.
    while (inputs.empty() && !d_finished && !has_queued_output()) {
        boost::this_thread::interruption_point();
        wait_to_generate();
        guarded([&] { advance(available, inputs); });
    }
    if (d_finished && !has_queued_output()) {
        d_ran_to_its_end = !inputs.empty() || !detail()->output(0)->done();
        d_outlet.close();
        return WORK_DONE;
    }
    for (size_t port = 0; port < outputs.size(); port++)
        write(port, outputs[port], space);
    d_stall.note_progress();
    return WORK_CALLED_PRODUCE;
}

void buffered_block::advance(const gr_vector_int& available,
                             const gr_vector_const_void_star& inputs)
{
    for (size_t port = 0; port < inputs.size(); port++)
        if (!is_held_back(port))
            read(port, inputs[port], available[port]);
    for (size_t port = 0; port < inputs.size(); port++) {
        if (!state_of(port).ended)
            continue;
        const auto writer =
            std::dynamic_pointer_cast<buffered_block>(neighbours::writer_of(*this, port));
        if (writer && !writer->failure().empty())
            return fail(writer->failure(), false);
        if (!std::exchange(d_inputs[port].has_ended, true))
            on_input_end(port);
    }
    // An input that is held back waits for the others, so it ends with them.
    bool more = inputs.empty() && !detail()->output(0)->done() && generate();
    for (size_t port = 0; port < inputs.size(); port++)
        more |= !d_inputs[port].has_ended && !is_held_back(port);
    if (!more) {
        finish();
        d_finished = true;
    }
}

void buffered_block::read(size_t port, const void* items, int available)
{
    input& in = d_inputs[port];
    if (available <= in.held || !(in.path.is_settled() || detail()->input(port)->done()))
        return;
    const uint64_t first = nitems_read(port) + in.held;
    const size_t item_size = input_signature()->sizeof_stream_item(port);
    // A long buffer is taken a piece at a time, or its whole output would be queued at once.
    const size_t count = std::min<size_t>(available - in.held, most_bytes_at_once / item_size);
    get_tags_in_range(d_tags, port, first, first + count);
    if (in.path.correct(d_tags, first))
        warn("the stream's rx_rate tag has passed a block that changes the rate, and may be stale. "
             "If so, put a Tag Gate before this block, and set its sample rate");
    // The rate comes first, since a block may need it to place the other tags.
    std::stable_partition(d_tags.begin(), d_tags.end(), [](const gr::tag_t& tag) {
        return pmt::eq(tag.key, tags::rx_rate);
    });
    for (gr::tag_t& tag : d_tags) {
        d_expected.check(port, tag);
        tag.offset += in.accepted - first;
        on_tag(port, tag);
    }
    accept(port, static_cast<const char*>(items) + in.held * item_size, count);
    in.accepted += count;
    // The scheduler ends a sink, with no last call, as soon as one of its inputs runs dry.
    const int taken = in.held + count;
    in.held = d_connected_outputs == 0;
    consume(port, taken - in.held);
}

void buffered_block::queue(size_t port, const char* bytes, size_t count)
{
    if (port >= d_outputs.size())
        return;
    d_outputs[port].push(bytes, count);
    if (port >= d_connected_outputs)
        d_outputs[port].discard();
}

void buffered_block::write(size_t port, void* items, int space)
{
    const auto add_tag = [&](uint64_t index, const gr::tag_t& tag) {
        if (const double sample_rate = tags::number_in(tag, tags::rx_rate)) {
            const std::lock_guard lock(d_report_mutex);
            d_told_rates[port] = sample_rate;
        }
        add_item_tag(port, nitems_written(port) + index, tag.key, tag.value);
    };
    if (const size_t count = d_outputs[port].write(items, space, add_tag))
        produce(port, count);
}

void buffered_block::on_tag(size_t port, const gr::tag_t& tag)
{
    if (port != 0)
        return;
    const uint64_t length = tags::span_length(tag);
    const kernels::span moved = kernels::span{tag.offset, length}.scaled(d_ratio);
    emit_tag(moved.first, tag.key, length ? pmt::from_uint64(moved.length) : tag.value);
}

void buffered_block::emit_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    for (size_t port = 0; port < d_connected_outputs; port++)
        if (port != d_untagged_output)
            d_outputs[port].push(tag);
}

} // namespace gr::cardiosep
