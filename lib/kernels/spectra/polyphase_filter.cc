#include "polyphase_filter.h"

#include "kernels/common/denormals.h"

#include <map>
#include <mutex>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr double kaiser_beta = 10.363; // the stopband is 100 dB down
constexpr size_t least_row_outputs = 32, most_weights = 1 << 18;
constexpr size_t most_rows = 64, most_designs_kept = 16;

//! std::cyl_bessel_i is missing from the browser's C++ library.
double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12 * sum; k++)
        sum += term *= x * x / (4 * k * k);
    return sum;
}

banded_matrix phases_of(const polyphase_filter::design& shape)
{
    dense_layer matrix(shape.depth(), shape.row_outputs());
    const double gain = 2 * shape.cutoff_hz / shape.input_rate / bessel_i0(kaiser_beta);
    for (size_t input = 0; input < matrix.inputs; input++)
        for (size_t output = 0; output < shape.row_outputs(); output++) {
            const double apart_s = (double(input) - shape.reach()) / shape.input_rate -
                                   double(output) / shape.output_rate;
            const double place = apart_s / shape.reach_s,
                         angle = 2 * M_PI * shape.cutoff_hz * apart_s;
            if (std::abs(place) < 1)
                matrix.weight(input, output) =
                    gain * bessel_i0(kaiser_beta * std::sqrt(1 - place * place)) *
                    (angle == 0 ? 1 : std::sin(angle) / angle);
        }
    return banded_matrix(std::move(matrix));
}

//! A ward's patients share them, and so do the files of a batch.
std::shared_ptr<const banded_matrix> shared_phases_of(const polyphase_filter::design& shape)
{
    static std::mutex mutex;
    static std::map<std::tuple<long, long, double, double>, std::shared_ptr<const banded_matrix>>
        kept;
    const std::lock_guard lock(mutex);
    if (kept.size() > most_designs_kept)
        kept.clear();
    auto& phases = kept[{shape.input_rate, shape.output_rate, shape.cutoff_hz, shape.reach_s}];
    if (!phases)
        phases = std::make_shared<banded_matrix>(phases_of(shape));
    return phases;
}

} // namespace

size_t polyphase_filter::design::row_outputs() const
{
    return simd::round_up(least_row_outputs, output_rate / std::gcd(input_rate, output_rate));
}

bool polyphase_filter::design::is_practical() const
{
    return double(depth()) * row_outputs() <= most_weights;
}

polyphase_filter::polyphase_filter(const design& shape)
    : d_row_inputs(shape.row_inputs()), d_row_outputs(shape.row_outputs()), d_depth(shape.depth()),
      d_phases(shared_phases_of(shape))
{
    d_input.extend(shape.reach());
}

void polyphase_filter::run(fifo<float>& out)
{
    const flush_denormals here;
    thread_local simd::floats scratch;
    const size_t stride = d_phases->stride();
    while (d_input.size() >= d_depth) {
        const size_t rows = std::min((d_input.size() - d_depth) / d_row_inputs + 1, most_rows);
        const bool is_padded = stride != d_row_outputs;
        float* const made =
            is_padded ? simd::at_least(scratch, rows * stride) : out.grow(rows * stride);
        d_phases->apply({d_input.data(), d_row_inputs}, rows, {made, stride});
        for (size_t row = 0; is_padded && row < rows; row++)
            out.push(made + row * stride, d_row_outputs);
        d_input.pop(rows * d_row_inputs);
    }
}

} // namespace gr::cardiosep::kernels
