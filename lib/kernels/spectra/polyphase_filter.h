#pragma once

#include "kernels/common/banded_matrix.h"
#include "kernels/common/fifo.h"

#include <cmath>
#include <memory>

namespace gr::cardiosep::kernels {

//! A low-pass filter between two sample rates. Its phases are the columns of one matrix product.
class polyphase_filter
{
public:
    //! A sinc under a Kaiser window, which reaches `reach_s` to each side.
    struct design {
        long input_rate, output_rate;
        double cutoff_hz, reach_s;

        //! Rates with no large common divisor have too many phases.
        bool is_practical() const;
        //! One row of the product makes this many samples, and moves on by that many.
        size_t row_outputs() const;
        size_t row_inputs() const { return uint64_t(row_outputs()) * input_rate / output_rate; }
        size_t reach() const { return std::ceil(reach_s * input_rate); }
        size_t depth() const { return row_inputs() + 2 * reach(); }
    };

    explicit polyphase_filter(const design& shape);

    //! Where the caller appends finite samples.
    fifo<float>& input() { return d_input; }
    //! Appends all that they make, with no shift in time.
    void run(fifo<float>& out);

private:
    size_t d_row_inputs, d_row_outputs, d_depth;
    std::shared_ptr<const banded_matrix> d_phases;
    fifo<float> d_input;
};

} // namespace gr::cardiosep::kernels
