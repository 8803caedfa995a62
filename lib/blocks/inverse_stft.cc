#include "buffered_block.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/inverse_stft.h>

namespace gr::cardiosep {

namespace {

class inverse_stft_impl : public inverse_stft, public buffered_block
{
public:
    inverse_stft_impl(int fft_size, int hop)
        : gr::block("inverse_stft", ports::of(1, {ports::frame_size(fft_size)}), ports::audio()),
          buffered_block(hop), d_grid(fft_size, hop), d_stft(fft_size, hop)
    {
        d_expected.set_frames(0, 0, fft_size, hop);
    }

private:
    void reset() override
    {
        d_stft = kernels::stft_synthesizer(d_grid.fft_size, d_grid.hop);
        d_length = UINT64_MAX;
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const uint64_t length = tags::count_in(tag, tags::stream_length))
            d_length = length;
        else if (!pmt::eq(tag.key, tags::fft_size) && !pmt::eq(tag.key, tags::hop))
            buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        const auto* const frames = static_cast<const kernels::bin*>(items);
        for (size_t t = 0; t < count; t++)
            d_stft.push(frames + t * d_grid.bins(), d_length, d_samples);
        emit(0, d_samples);
    }

    void finish() override
    {
        d_stft.finish(d_length, d_samples);
        emit(0, d_samples);
    }

    kernels::frame_grid d_grid;
    kernels::stft_synthesizer d_stft;
    kernels::fifo<float> d_samples;
    uint64_t d_length = UINT64_MAX;
};

} // namespace

inverse_stft::sptr inverse_stft::make(int fft_size, int hop)
{
    return gnuradio::make_block_sptr<inverse_stft_impl>(fft_size, hop);
}

} // namespace gr::cardiosep
