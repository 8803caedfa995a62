#pragma once

#include "lung_model.h"

namespace gr::cardiosep::kernels {

//! The network's logits for one step.
struct step_opinion {
    float wheeze, crackles, breathing;
};

//! Streams steps through the network, which looks 0.96 s ahead. How they are cut does not matter.
class lung_network
{
public:
    explicit lung_network(const lung_model& model);

    void push(const lung_step& step);
    size_t waiting_steps() const { return d_merged.size() / step_encoder::outputs; }
    //! Appends the opinions that are ready; `at_end`, all of them.
    void read(bool at_end, fifo<step_opinion>& opinions);

private:
    void recall(float* hidden, size_t steps);

    const lung_model* d_model;
    step_encoder d_encoder;
    fifo<float> d_merged, d_hidden, d_scratch;
    std::vector<residual_stream> d_layers;
    std::array<float, lung_model::channels> d_memory{}; // a fading mean of the early layers' output
    float d_weight = 0;
};

} // namespace gr::cardiosep::kernels
