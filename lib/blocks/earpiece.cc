#include "kernels/listening/earpiece.h"
#include "buffered_block.h"
#include "kernels/spectra/residual.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/earpiece.h>

namespace gr::cardiosep {

namespace {

class earpiece_impl : public earpiece, public buffered_block
{
public:
    earpiece_impl(double sample_rate, double shift_hz)
        : gr::block("earpiece", ports::audio(), ports::audio()), d_sample_rate(sample_rate),
          d_shift_hz(shift_hz), d_earpiece(sample_rate, shift_hz)
    {
        d_expected.set(0, tags::rx_rate, sample_rate);
    }

    void set_shift_hz(double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        d_earpiece.set_shift(d_shift_hz = declared::shift_hz.checked(value));
    }

private:
    void reset() override { d_earpiece = {d_sample_rate, d_shift_hz}; }

    void accept(size_t, const void* items, size_t count) override
    {
        kernels::push_audio(static_cast<const float*>(items), count, d_samples);
        d_earpiece.process(d_samples.data(), count, d_samples.data());
        emit(0, d_samples);
    }

    double d_sample_rate, d_shift_hz;
    kernels::earpiece d_earpiece;
    kernels::fifo<float> d_samples;
};

} // namespace

earpiece::sptr earpiece::make(double sample_rate, double shift_hz)
{
    return gnuradio::make_block_sptr<earpiece_impl>(declared::sample_rate.checked(sample_rate),
                                                    declared::shift_hz.checked(shift_hz));
}

} // namespace gr::cardiosep
