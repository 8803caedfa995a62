#pragma once

#include "expected_tags.h"
#include "message_outlet.h"
#include "output_queue.h"
#include "rate_path.h"
#include "stall_watch.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <atomic>
#include <mutex>

namespace gr::cardiosep {

/*!
 * A block that takes any input that has come, queues its output, and flushes at end of stream.
 *
 * The scheduler alone would drop the tail, refuse long forecasts, and stall a fast branch beside a
 * slow one. No more is taken while output is queued, so a slow sink holds the source back.
 * An exception from a subclass is logged and ends the stream, here and in the blocks of this kind
 * after it, with nothing flushed. Offsets count from the start of the stream.
 */
class buffered_block : virtual public gr::block, public rate_teller
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int, gr_vector_int& required) final;
    int general_work(int space,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final;

    double told_rate(int port) const final;
    //! Why the stream was ended early; empty if it was not.
    std::string failure() const;
    //! False while it runs, and for good if a block after it ended first.
    bool ran_to_its_end() const { return d_ran_to_its_end; }
    //! What this block has found wrong with the recording.
    std::vector<std::string> input_warnings() const;

protected:
    //! \param ratio output items for each input item; it places the tags that are passed on
    explicit buffered_block(double ratio = 1);

    //! Makes the block ready for a new stream.
    virtual void reset() = 0;
    //! Takes the next items of one input. Their tags have been to on_tag().
    virtual void accept(size_t /*port*/, const void* /*items*/, size_t /*count*/) {}
    //! For a block with no inputs: emits more, and returns false at the end.
    virtual bool generate() { return false; }
    //! Comes before generate(), and holds up no setter.
    virtual void wait_to_generate() {}
    //! Emits what is left, once every input has ended.
    virtual void finish() {}
    virtual void on_input_end(size_t /*port*/) {}
    //! By default, passes the first input's tags on.
    virtual void on_tag(size_t port, const gr::tag_t& tag);
    //! Whether so much of this input waits for another that its source should be held back.
    virtual bool is_far_ahead(size_t /*port*/) const { return false; }

    void set_ratio(double ratio) { d_ratio = ratio; }
    //! Has the buffer before the block hold this many items, so that a branch beside it can wait.
    void keep_room_upstream(double items) { d_room_upstream = items; }

    //! Queues whole items. Those for an output that is not connected are dropped.
    template <typename T>
    void emit(size_t port, const T* values, size_t count)
    {
        queue(port, reinterpret_cast<const char*>(values), count * sizeof(T));
    }

    //! Moves everything in `values` to an output.
    template <typename T>
    void emit(size_t port, kernels::fifo<T>& values)
    {
        emit(port, values.data(), values.size());
        values.clear();
    }

    //! Tags an item of every output. The item must not have been emitted by an earlier call.
    void emit_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value);
    //! For the one output whose items are not those that the tags count.
    void leave_untagged(size_t port) { d_untagged_output = port; }

    void publish(const pmt::pmt_t& port, const pmt::pmt_t& message)
    {
        d_outlet.publish(port, message);
    }
    void warn(const std::string& text);
    //! Also keeps the text, for the summary of a Result Sink further down the stream.
    void warn_of_input(const std::string& text);

    size_t connected_inputs() const { return d_inputs.size(); }
    size_t connected_outputs() const { return d_connected_outputs; }
    bool has_ended(size_t port) const { return d_inputs[port].has_ended; }

    //! A tag that contradicts these ends the stream. An untagged stream is believed.
    expected_tags d_expected;

private:
    struct input {
        uint64_t accepted = 0;
        int held = 0; // accepted but not consumed
        bool has_ended = false;
        rate_path path;
    };
    struct input_state {
        bool has_news, ended;
    };

    input_state state_of(size_t port) const;
    bool is_held_back(size_t port) const { return !d_inputs_share_a_source && is_far_ahead(port); }
    bool has_queued_output() const;
    template <typename Step>
    void guarded(Step step);
    void fail(const std::string& cause, bool is_news = true);
    void advance(const gr_vector_int& available, const gr_vector_const_void_star& inputs);
    void read(size_t port, const void* items, int available);
    void queue(size_t port, const char* bytes, size_t count);
    void write(size_t port, void* items, int space);

    double d_ratio, d_room_upstream = 0;
    std::vector<input> d_inputs;
    std::vector<output_queue> d_outputs;
    size_t d_connected_outputs = 0, d_untagged_output = SIZE_MAX;
    std::vector<gr::tag_t> d_tags;
    message_outlet d_outlet{*this};
    bool d_finished = true, d_inputs_share_a_source = false;
    std::atomic<bool> d_ran_to_its_end = false;
    stall_watch d_stall;
    mutable std::mutex d_report_mutex; // for the next three, which other blocks read
    std::vector<double> d_told_rates;  // by output
    std::string d_failure;
    std::vector<std::string> d_input_warnings;
};

} // namespace gr::cardiosep
