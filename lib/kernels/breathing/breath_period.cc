#include "breath_period.h"

#include "kernels/common/denormals.h"
#include "kernels/common/vectorised.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

using model = breath_model;
constexpr size_t lags = model::lags, periods = model::periods, channels = model::channels;
constexpr long same_rate = 2; // periods to either side, of 3.3 % each

double period_at(double index)
{
    return model::shortest_period *
           std::pow(model::longest_period / model::shortest_period, index / (periods - 1));
}

const auto all_periods = [] {
    std::array<float, periods> all;
    for (size_t p = 0; p < periods; p++)
        all[p] = period_at(p);
    return all;
}();

} // namespace

breath_period::breath_period(const breath_model& model) : d_model(&model), d_embedding(model) {}

void breath_period::push(const breath_step& step)
{
    const flush_denormals here;
    const breath_embedding::traits traits = d_embedding.push(step);
    vectorised([&] { correlate(traits, step.lost); });
}

void breath_period::correlate(const breath_embedding::traits& traits, bool is_lost)
{
    d_newest = (d_newest + lags - 1) % lags;
    std::array<by_lag, model::traits + 1> autocorrelation{};
    for (size_t row = 0; row < rows; row++) {
        const float now = row < traits.size() ? traits[row] : !is_lost;
        float* const past = &d_history[row][d_newest];
        past[0] = past[lags] = now;
        float* const sum = autocorrelation[row / model::trait_size].data();
        for (size_t lag = 0; lag < lags; lag++)
            sum[lag] += now * past[lag];
    }
    for (size_t series = 0; series < model::series; series++) {
        const float fading = 1 - 1 / model::memories[series / autocorrelation.size()];
        const by_lag& added = autocorrelation[series % autocorrelation.size()];
        for (size_t lag = 0; lag < lags; lag++)
            d_sums[series][lag] = d_sums[series][lag] * fading + added[lag];
    }
}

void breath_period::score(float* logits) const
{
    // By lag, then series, so that one period's inputs are a few copied rows.
    float shares[lags][model::series], strengths[model::series], common[channels];
    for (size_t series = 0; series < model::series; series++) {
        const float memory = model::memories[series / (model::traits + 1)];
        const float strength = d_sums[series][0] + 0.002f * memory;
        strengths[series] = std::log(strength / memory) / 2 + 1;
        for (size_t lag = 0; lag < lags; lag++)
            shares[lag][series] = std::clamp(d_sums[series][lag] / strength, -1.5f, 1.5f);
    }
    d_model->by_strength.apply(strengths, 0, 1, common);

    constexpr size_t width = std::size(model::multiples) * model::series, margin = 3;
    thread_local simd::floats inputs, hidden, next;
    inputs.assign(periods * width, 0);
    hidden.assign((periods + 2 * margin) * channels, 0);
    next.assign(hidden.size(), 0);
    float* input = inputs.data();
    for (size_t p = 0; p < periods; p++) {
        const float period = all_periods[p];
        for (const float multiple : model::multiples) {
            const size_t lag = multiple * period;
            const float later = multiple * period - lag;
            for (size_t series = 0; lag + 1 < lags && series < model::series; series++)
                input[series] = (1 - later) * shares[lag][series] + later * shares[lag + 1][series];
            input += model::series;
        }
        for (size_t c = 0; c < channels; c++)
            hidden[(margin + p) * channels + c] =
                common[c] + d_model->period_bias[p * channels + c];
    }
    d_model->by_period.add_product(inputs.data(), width, periods, &hidden[margin * channels]);
    for (float& value : hidden)
        value = std::max(value, 0.0f);
    for (size_t i = 0; i < std::size(model::period_dilations); i++, hidden.swap(next)) {
        const size_t dilation = model::period_dilations[i];
        d_model->period_layers[i].convolve_residual(
            &hidden[(margin - dilation) * channels], dilation, periods, &next[margin * channels]);
    }
    d_model->head.apply(&hidden[margin * channels], channels, periods, inputs.data());
    for (size_t p = 0; p < periods; p++)
        logits[p] = inputs[p * d_model->head.stride];
}

rate_reading breath_period::read() const
{
    const flush_denormals here;
    float odds[periods];
    vectorised([&] { score(odds); });
    const float top = std::max(*std::max_element(odds, odds + periods), 0.0f);
    double all = std::exp(-top); // no breath has a logit of 0
    for (float& value : odds)
        all += value = std::exp(value - top);

    double best = 1e-30, index = 0;
    for (long centre = 0; centre < long(periods); centre++) {
        double mass = 0, moment = 0;
        for (long p = std::max(centre - same_rate, 0L);
             p <= centre + same_rate && p < long(periods);
             p++) {
            mass += odds[p];
            moment += odds[p] * p;
        }
        if (mass > best) {
            best = mass;
            index = moment / mass;
        }
    }
    return {60 * breath_steps_per_second / period_at(index), best / all};
}

} // namespace gr::cardiosep::kernels
