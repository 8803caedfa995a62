#pragma once

#include "kernels/common/fifo.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

namespace gr::cardiosep {

/*!
 * A block that takes all the input there is, queues its output, and flushes at end of stream.
 *
 * The scheduler alone would drop the tail, refuse long forecasts, and stall a fast branch beside a
 * slow one. Offsets here count from the start of the stream.
 */
class buffered_block : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int, gr_vector_int& required) final;
    int general_work(int space,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final;

protected:
    //! \param ratio output items for each input item; it places the tags that are passed on
    explicit buffered_block(double ratio = 1);

    //! Makes the block ready for a new stream.
    virtual void reset() = 0;
    //! Takes the next items of one input. Their tags have been to on_tag().
    virtual void accept(size_t port, const void* items, size_t count) = 0;
    //! Emits what is left, once every input has ended.
    virtual void finish() = 0;
    //! By default, passes the first input's tags on.
    virtual void on_tag(size_t port, const gr::tag_t& tag);

    //! Queues whole items. Those for an output that is not connected are dropped.
    template <typename T>
    void emit(size_t port, const T* values, size_t count)
    {
        if (port < d_outputs.size())
            d_outputs[port].bytes.push(reinterpret_cast<const char*>(values), count * sizeof(T));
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

    size_t connected_inputs() const { return d_inputs.size(); }
    size_t connected_outputs() const { return d_outputs.size(); }
    bool has_finished() const { return d_finished; }

private:
    struct input {
        uint64_t accepted = 0;
        int held = 0; // accepted but not consumed
    };
    struct output {
        kernels::fifo<char> bytes;
        std::vector<gr::tag_t> tags;
        uint64_t produced = 0;
    };

    struct input_state {
        bool has_news, ended;
    };
    input_state state_of(size_t port) const;
    bool has_queued_output() const;
    void read(size_t port, const void* items, int available);
    void write(size_t port, void* items, int space);

    double d_ratio;
    std::vector<input> d_inputs;
    std::vector<output> d_outputs;
    std::vector<gr::tag_t> d_tags;
    bool d_finished = true;
};

} // namespace gr::cardiosep
