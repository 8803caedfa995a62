#include "binding.h"
#include "blocks/buffered_block.h"
#include "blocks/messages.h"
#include "blocks/neighbours.h"
#include "blocks/ports.h"
#include "blocks/stream_history.h"
#include "blocks/stream_tags.h"

#include <boost/thread/thread.hpp>

#include <thread>
#include <utility>

using namespace gr::cardiosep;

namespace {

gr::io_signature::sptr floats(int required, int most)
{
    return most ? ports::audio(required, most) : ports::none();
}

//! The C++ half of blocks/buffered.py: Python cannot see that an input has ended.
class python_block : public buffered_block
{
public:
    python_block(const std::string& name, int outputs, int inputs)
        : gr::block(name, floats(inputs, inputs), floats(inputs == 0, outputs))
    {
    }

    using buffered_block::keep_room_upstream;
    using buffered_block::leave_untagged;
    using buffered_block::warn;
    using buffered_block::warn_of_input;

    void expect_rate(double sample_rate)
    {
        for (int port = 0; port < input_signature()->max_streams(); port++)
            d_expected.set(port, tags::rx_rate, sample_rate);
    }

    void tag_rate(double sample_rate) { emit_tag(0, tags::rx_rate, pmt::from_double(sample_rate)); }

    void tag_lost(uint64_t offset, uint64_t count)
    {
        emit_tag(offset, tags::lost, pmt::from_uint64(count));
    }

    std::vector<std::string> upstream_warnings() const
    {
        std::vector<std::string> all;
        for (const gr::block* const block : neighbours::upstream_of(*this))
            if (const auto* const ours = dynamic_cast<const buffered_block*>(block))
                for (const std::string& text : ours->input_warnings())
                    all.push_back(text);
        return all;
    }

    //! Those that are written in Python.
    py::list upstream_blocks() const
    {
        py::list all;
        for (const gr::block* const block : neighbours::upstream_of(*this))
            if (const auto* const ours = dynamic_cast<const python_block*>(block))
                all.append(ours->self);
        return all;
    }

    void publish_event(const std::string& port, const py::dict& event)
    {
        pmt::pmt_t message = pmt::make_dict();
        const messages::dictionary add{message};
        for (const auto& [name, value] : event) {
            const std::string key = py::str(name);
            if (py::isinstance<py::bool_>(value))
                add(key.c_str(), value.cast<bool>());
            else if (py::isinstance<py::str>(value))
                add(key.c_str(), value.cast<std::string>());
            else
                add(key.c_str(), value.cast<double>());
        }
        const py::gil_scoped_release waiting;
        publish(pmt::intern(port), message);
    }

    //! Messages on the port "in" are kept in the sender's thread, as message_queue keeps them.
    void open_inbox() { message_port_register_in(d_inbox_port); }

    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (!pmt::eq(port, d_inbox_port))
            return gr::block::post(port, message);
        const std::lock_guard lock(d_inbox_mutex);
        d_inbox.push_back(std::move(message));
    }

    py::list take_inbox()
    {
        std::unique_lock lock(d_inbox_mutex);
        const auto messages = std::exchange(d_inbox, {});
        lock.unlock();
        py::list plain;
        for (const pmt::pmt_t& message : messages)
            plain.append(plain_message(message));
        return plain;
    }

    bool stop() override
    {
        try {
            call("_guarded", "stopped");
        } catch (const std::exception& error) {
            warn(error.what());
        }
        return buffered_block::stop();
    }

    //! GNU Radio holds only the C++ half, so this holds the Python half.
    py::object self;

private:
    //! Emits what the method returns, and is false if that is None.
    template <typename... Arguments>
    bool call(const char* method, Arguments... arguments)
    {
        const py::gil_scoped_acquire python;
        try {
            const py::object results = self.attr(method)(converted(arguments)...);
            size_t port = 0;
            for (const py::handle result : results.is_none() ? py::tuple() : results) {
                const auto values = result.cast<dense_array<float>>();
                emit(port++, values.data(), values.size());
            }
            return !results.is_none();
        } catch (const py::error_already_set& error) {
            if (error.matches(PyExc_MemoryError))
                throw std::bad_alloc();
            const std::string text = py::str(error.value());
            throw std::runtime_error(text.empty() ? error.what() : text);
        }
    }

    struct piece {
        const void* items;
        size_t count;
    };
    static dense_array<float> converted(piece samples)
    {
        return dense_array<float>(samples.count, static_cast<const float*>(samples.items));
    }
    template <typename T>
    static T converted(T value)
    {
        return value;
    }

    void reset() override { call("_begin"); }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const uint64_t count = tags::count_in(tag, tags::lost); count && port == 0)
            call("_guarded", "on_lost", tag.offset, count);
        if (const uint64_t count = tags::count_in(tag, tags::stream_break); count && port == 0)
            call("_guarded", "on_break", tag.offset, count);
        if (const double sample_rate = tags::number_in(tag, tags::rx_rate))
            call("_guarded", "on_rate", sample_rate);
        buffered_block::on_tag(port, tag);
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        call("_guarded", "accept", port, piece{items, count});
    }
    bool generate() override { return call("_guarded", "generate"); }

    void finish() override
    {
        while (message_outlet::is_sending_to(*this) &&
               !boost::this_thread::interruption_requested())
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        if (connected_inputs() > 0)
            call("_guarded", "process", piece{nullptr, 0}, true);
    }

    const pmt::pmt_t d_inbox_port = pmt::intern("in");
    std::mutex d_inbox_mutex;
    std::vector<pmt::pmt_t> d_inbox;
};

//! The block, if only its Python half owns it: the two are then a cycle that Python may collect.
python_block* if_unused(PyObject* object)
{
    auto* const instance = reinterpret_cast<py::detail::instance*>(object);
    if (!instance->simple_layout && !instance->nonsimple.values_and_holders)
        return nullptr; // it is still being made
    const auto held = instance->get_value_and_holder();
    const bool is_unused =
        held.holder_constructed() && held.holder<std::shared_ptr<python_block>>().use_count() == 1;
    return is_unused ? held.value_ptr<python_block>() : nullptr;
}

void show_cycle_to_collector(PyHeapTypeObject* heap_type)
{
    PyTypeObject& type = heap_type->ht_type;
    type.tp_flags |= Py_TPFLAGS_HAVE_GC;
    type.tp_traverse = [](PyObject* object, visitproc visit, void* arg) {
        Py_VISIT(Py_TYPE(object));
        if (const python_block* const block = if_unused(object))
            Py_VISIT(block->self.ptr());
        return 0;
    };
    type.tp_clear = [](PyObject* object) {
        if (python_block* const block = if_unused(object))
            block->self = {};
        return 0;
    };
}

const binding python_blocks([](py::module& blocks, py::module&) {
    block_class<python_block>(
        blocks, "python_block", py::custom_type_setup(show_cycle_to_collector))
        .def(py::init([](const std::string& name, int outputs, int inputs) {
            return gnuradio::make_block_sptr<python_block>(name, outputs, inputs);
        }))
        .def("_hold", [](python_block& block, py::object self) { block.self = self; })
        .def("_failure", &error_of)
        .def("expect_rate", &python_block::expect_rate)
        .def("tag_rate", &python_block::tag_rate)
        .def("keep_room_upstream", &python_block::keep_room_upstream)
        .def("leave_untagged", &python_block::leave_untagged)
        .def("publish", &python_block::publish_event)
        .def("open_inbox", &python_block::open_inbox)
        .def("take_inbox", &python_block::take_inbox)
        .def("tag_lost", &python_block::tag_lost)
        .def("was_cut_short",
             [](const python_block& block, int port) {
                 return stream_history::was_cut_short(block, port);
             })
        .def("was_shifted",
             [](const python_block& block, int port) {
                 return stream_history::was_shifted(block, port);
             })
        .def("upstream_blocks", &python_block::upstream_blocks)
        .def("upstream_warnings", &python_block::upstream_warnings)
        .def("warn_of_input", &python_block::warn_of_input)
        .def("warn", &python_block::warn);
});

} // namespace
