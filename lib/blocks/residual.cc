#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "ports.h"

#include <gnuradio/cardiosep/residual.h>

namespace gr::cardiosep {

namespace {

class residual_impl : public residual, public buffered_block
{
public:
    explicit residual_impl(int streams)
        : gr::block("residual", ports::audio(streams, streams), ports::audio(0, streams))
    {
    }

private:
    void reset() override { d_streams.assign(connected_inputs(), {}); }

    void accept(size_t port, const void* items, size_t count) override
    {
        const float* const in = static_cast<const float*>(items);
        std::transform(in, in + count, d_streams[port].extend(count), [](float sample) {
            return kernels::is_audio(sample) ? sample : 0;
        });
        size_t ready = SIZE_MAX;
        for (const auto& stream : d_streams)
            ready = std::min(ready, stream.size());
        release(ready);
    }

    void finish() override
    {
        const size_t left = d_streams[0].size();
        for (auto& stream : d_streams)
            stream.extend(left - std::min(left, stream.size()));
        release(left);
    }

    void release(size_t count)
    {
        float* const rest = d_streams[0].data();
        for (size_t port = d_streams.size(); port-- > 0;) {
            const float* const samples = d_streams[port].data();
            if (port > 0)
                std::transform(rest, rest + count, samples, rest, std::minus());
            emit(port, samples, count);
            d_streams[port].pop(count);
        }
    }

    std::vector<kernels::fifo<float>> d_streams;
};

} // namespace

residual::sptr residual::make(int parts)
{
    return gnuradio::make_block_sptr<residual_impl>(kernels::in_range("parts", parts, 1, 8) + 1);
}

} // namespace gr::cardiosep
