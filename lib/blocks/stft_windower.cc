#include "buffered_block.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/stft_windower.h>

namespace gr::cardiosep {

namespace {

class stft_windower_impl : public stft_windower, public buffered_block
{
public:
    stft_windower_impl(int fft_size, int hop)
        : gr::block("stft_windower", ports::audio(), ports::of(1, {ports::frame_size(fft_size)})),
          buffered_block(1.0 / hop), d_grid(fft_size, hop), d_stft(fft_size, hop)
    {
        keep_room_upstream(ports::longest_chain_s * declared::sample_rate);
    }

private:
    void reset() override
    {
        d_stft = kernels::stft_analyzer(d_grid.fft_size, d_grid.hop);
        emit_tag(0, tags::fft_size, pmt::from_long(d_grid.fft_size));
        emit_tag(0, tags::hop, pmt::from_long(d_grid.hop));
    }

    void accept(size_t, const void* items, size_t count) override
    {
        d_stft.push(static_cast<const float*>(items), count, d_frames);
        emit(0, d_frames);
    }

    void finish() override
    {
        const uint64_t last_frame = (d_stft.length() + d_grid.hop - 1) / d_grid.hop;
        emit_tag(last_frame, tags::stream_length, pmt::from_uint64(d_stft.length()));
        d_stft.finish(d_frames);
        emit(0, d_frames);
    }

    kernels::frame_grid d_grid;
    kernels::stft_analyzer d_stft;
    kernels::fifo<kernels::bin> d_frames;
};

} // namespace

stft_windower::sptr stft_windower::make(int fft_size, int hop)
{
    return gnuradio::make_block_sptr<stft_windower_impl>(fft_size, hop);
}

} // namespace gr::cardiosep
