#pragma once

#include "breath_model.h"

namespace gr::cardiosep::kernels {

//! Turns each step into a few traits that swing with the breath, and have a mean of zero.
class breath_embedding
{
public:
    using traits = std::array<float, breath_model::embedding>;

    explicit breath_embedding(const breath_model& model);

    //! All zero for a step that was lost.
    traits push(const breath_step& step);

private:
    void write_inputs(const breath_step& step, float* inputs);

    const breath_model* d_model;
    std::array<float, breath_bands> d_mean_level{};
    traits d_mean_traits{};
    float d_weight = 0; // of the steps in the means
    std::vector<residual_stream> d_layers;
    fifo<float> d_hidden;
};

} // namespace gr::cardiosep::kernels
