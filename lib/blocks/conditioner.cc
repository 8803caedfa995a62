#include "kernels/spectra/conditioner.h"

#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/conditioner.h>

namespace gr::cardiosep {

namespace {

class conditioner_impl : public conditioner, public buffered_block
{
public:
    explicit conditioner_impl(double sample_rate)
        : gr::block("conditioner", ports::audio(), ports::audio()),
          d_sample_rate(kernels::valid_sample_rate(sample_rate)), d_stream(sample_rate)
    {
    }

private:
    struct stream {
        stream(double sample_rate) : without_offset(sample_rate), clipping(sample_rate) {}
        kernels::offset_remover without_offset;
        kernels::clip_detector clipping;
        tags::spans lost{tags::lost};
        uint64_t position = 0;
    };

    void reset() override { d_stream = d_sample_rate; }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        d_stream.lost.note(tag);
        buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        stream& s = d_stream;
        const float* const in = static_cast<const float*>(items);
        float* const out = d_samples.extend(count);
        uint64_t invalid = 0;
        const auto tag_invalid = [&] {
            if (invalid > 0)
                emit_tag(s.position - invalid, tags::lost, pmt::from_uint64(invalid));
            invalid = 0;
        };
        for (size_t n = 0; n < count; n++, s.position++) {
            if (!kernels::is_audio(in[n])) {
                invalid++;
                continue;
            }
            tag_invalid();
            if (s.lost.covers(s.position))
                continue;
            out[n] = s.without_offset(in[n]);
            // The stretch has gone by, so the tag marks the next: 20 ms late, with no delay.
            if (s.clipping(in[n]))
                emit_tag(s.position, tags::clipped, pmt::from_uint64(s.clipping.stretch()));
        }
        tag_invalid();
        emit(0, d_samples);
    }

    void finish() override {}

    double d_sample_rate;
    stream d_stream;
    kernels::fifo<float> d_samples;
};

} // namespace

conditioner::sptr conditioner::make(double sample_rate)
{
    return gnuradio::make_block_sptr<conditioner_impl>(sample_rate);
}

} // namespace gr::cardiosep
