#include "binding.h"
#include "blocks/buffered_block.h"
#include "blocks/ports.h"
#include "blocks/stream_tags.h"

using namespace gr::cardiosep;

namespace {

//! The C++ half of blocks/buffered.py: Python cannot see that an input has ended.
class python_block : public buffered_block
{
public:
    python_block(const std::string& name, int outputs)
        : gr::block(name, ports::audio(), outputs ? ports::audio(0, outputs) : ports::none())
    {
    }

    //! GNU Radio holds only the C++ half, so this holds the Python half until the block stops.
    void retain() { d_self = py::cast(this); }

    bool start() override
    {
        {
            const py::gil_scoped_acquire python;
            retain();
        }
        return buffered_block::start();
    }

    bool stop() override
    {
        const py::gil_scoped_acquire python;
        d_self = {};
        return true;
    }

private:
    void reset() override
    {
        const py::gil_scoped_acquire python;
        d_self.attr("_begin")();
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const uint64_t count = tags::count_in(tag, tags::lost)) {
            const py::gil_scoped_acquire python;
            d_self.attr("on_lost")(tag.offset, count);
        }
        buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override { step(items, count, false); }
    void finish() override { step(nullptr, 0, true); }

    void step(const void* items, size_t count, bool last)
    {
        const py::gil_scoped_acquire python;
        const dense_array<float> samples(count, static_cast<const float*>(items));
        size_t port = 0;
        for (const py::handle result : d_self.attr("_step")(samples, last)) {
            const auto values = result.cast<dense_array<float>>();
            emit(port++, values.data(), values.size());
        }
    }

    py::object d_self;
};

const binding python_blocks([](py::module& blocks, py::module&) {
    block_class<python_block>(blocks, "python_block")
        .def(py::init([](const std::string& name, int outputs) {
            return gnuradio::make_block_sptr<python_block>(name, outputs);
        }))
        .def("_retain", &python_block::retain);
});

} // namespace
