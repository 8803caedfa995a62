#pragma once

#include "biquad.h"
#include "decimator.h"
#include "kernels/common/spans.h"

#include <array>

namespace gr::cardiosep::kernels {

/*!
 * Tells a trace, such as an ECG or a pulse wave, from a sound. The guide would find an S1 and an S2
 * in either. A trace has next to nothing above 40 Hz. Some stethoscopes have as little there as an
 * ECG does, but a sound swings evenly, while an ECG's spikes or their slopes lean to one side.
 * Mains hum is left out, since it is no sound of the body either.
 */
class trace_detector
{
public:
    explicit trace_detector(double sample_rate);

    //! Appends the runs that follow audio which was a trace. They start among these samples.
    void push(const float* samples, size_t count, uint64_t position, fifo<span>& runs);
    bool is_mostly_a_trace() const { return 2 * d_traces > d_judged; }

private:
    struct moments {
        double squares = 0, cubes = 0;

        void add(double value) { squares += value * value, cubes += value * value * value; }
        void add(const moments& more) { squares += more.squares, cubes += more.cubes; }
        double skewness(double count) const
        {
            return cubes * std::sqrt(count) / std::pow(squares, 1.5);
        }
    };
    struct block {
        moments whole, high, low, slope;
    };

    struct filters {
        biquad without_hum[2], above_drift, low, high[2];
        double last_low = 0;
    };

    void add(const double* samples, size_t count);
    bool ends_block_as_a_trace();

    decimator d_means;
    size_t d_block_length; // after decimation
    filters d_filters;
    std::array<block, 8> d_blocks{};
    size_t d_in_block = 0, d_blocks_ended = 0, d_judged = 0, d_traces = 0;
};

} // namespace gr::cardiosep::kernels
