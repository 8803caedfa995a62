#include "trace_detector.h"

#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_rate = 1000, drift_hz = 2, sound_hz = 40, block_s = 0.5;
constexpr double hum_width_hz = 2;
constexpr size_t fewest_blocks = 3;
// The share of the power that is above sound_hz: -14 dB and -32 dB.
constexpr double ecg_share = 0.04, pulse_share = 0.0006;
constexpr double ecg_skewness = 2;
constexpr double no_denormals = 1e-30, silence = 1e-50;

size_t decimation_of(double sample_rate)
{
    return std::max(sample_rate / least_rate, 1.0);
}

biquad filter(biquad::kind passes, double hertz, double sample_rate)
{
    return {passes, hertz * decimation_of(sample_rate) / sample_rate};
}

biquad hum_notch(double hertz, double sample_rate)
{
    const double rate = sample_rate / decimation_of(sample_rate);
    return biquad::notch(hertz / rate, hum_width_hz / rate);
}

} // namespace

trace_detector::trace_detector(double sample_rate)
    : d_means(decimation_of(sample_rate)), d_block_length(block_s * sample_rate / d_means.factor()),
      d_filters{{hum_notch(50, sample_rate), hum_notch(60, sample_rate)},
                filter(biquad::high_pass, drift_hz, sample_rate),
                filter(biquad::low_pass, sound_hz, sample_rate),
                {filter(biquad::high_pass, sound_hz, sample_rate),
                 filter(biquad::high_pass, sound_hz, sample_rate)}}
{
}

void trace_detector::push(const float* samples, size_t count, uint64_t position, fifo<span>& runs)
{
    double means[256];
    for (size_t used = 0; used < count;) {
        const size_t wanted = std::min(std::size(means), d_block_length - d_in_block);
        const size_t taken = std::min(count - used, d_means.samples_for(wanted));
        vectorised([&] { add(means, d_means.push(samples + used, taken, means)); });
        used += taken;
        // A run is longer than a block, so that it takes in the frames at the stream's end.
        if (d_in_block == d_block_length && ends_block_as_a_trace())
            runs.push({position + used - 1, 3 * d_block_length * d_means.factor() / 2});
    }
}

void trace_detector::add(const double* samples, size_t count)
{
    // Copies stay in registers.
    filters now = d_filters;
    block latest = d_blocks[d_blocks_ended % d_blocks.size()];
    for (size_t n = 0; n < count; n++) {
        const double sample =
            now.without_hum[1](now.without_hum[0](samples[n] + no_denormals)) + no_denormals;
        const double whole = now.above_drift(sample), low = now.low(whole + no_denormals);
        latest.whole.add(whole);
        latest.high.add(now.high[1](now.high[0](sample) + no_denormals));
        latest.low.add(low);
        latest.slope.add(low - std::exchange(now.last_low, low));
    }
    d_filters = now;
    d_blocks[d_blocks_ended % d_blocks.size()] = latest;
    d_in_block += count;
}

bool trace_detector::ends_block_as_a_trace()
{
    block all;
    for (const block& each : d_blocks) {
        all.whole.add(each.whole);
        all.high.add(each.high);
        all.low.add(each.low);
        all.slope.add(each.slope);
    }
    d_in_block = 0;
    d_blocks[++d_blocks_ended % d_blocks.size()] = {};
    if (d_blocks_ended < fewest_blocks || all.whole.squares < silence)
        return false;
    const double count = std::min(d_blocks_ended, d_blocks.size()) * d_block_length;
    const double share = all.high.squares / all.whole.squares;
    const bool is_trace =
        share < pulse_share ||
        (share < ecg_share &&
         std::hypot(all.low.skewness(count), all.slope.skewness(count)) > ecg_skewness);
    d_judged++;
    d_traces += is_trace;
    return is_trace;
}

} // namespace gr::cardiosep::kernels
