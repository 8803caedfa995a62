#pragma once

#include "breath_embedding.h"
#include "kernels/common/rate_reading.h"

namespace gr::cardiosep::kernels {

/*!
 * Finds the period of the breath. It keeps fading sums of how alike the traits are at each lag, and
 * the network scores each period by the sums at its multiples, against there being no breath.
 */
class breath_period
{
public:
    explicit breath_period(const breath_model& model);

    void push(const breath_step& step);
    //! The likeliest rate, with no threshold applied.
    rate_reading read() const;

private:
    static constexpr size_t rows = breath_model::embedding + 1; // the last says what was heard
    using by_lag = std::array<float, breath_model::lags>;

    void correlate(const breath_embedding::traits& traits, bool is_lost);
    void score(float* logits) const;

    const breath_model* d_model;
    breath_embedding d_embedding;
    // Each row holds the newest first, twice over, so that any start gives a whole history.
    std::array<std::array<float, 2 * breath_model::lags>, rows> d_history{};
    size_t d_newest = 0;
    std::array<by_lag, breath_model::series> d_sums{};
};

} // namespace gr::cardiosep::kernels
