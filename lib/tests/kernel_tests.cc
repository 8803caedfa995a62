// The kernels against their plain twins, on every instruction set that this processor has. It
// needs neither GNU Radio nor Python, so it also runs cross-compiled under qemu.

#include "engine/guide_file.h"
#include "expect.h"
#include "kernels/common/denormals.h"
#include "kernels/common/fixed_layer.h"
#include "kernels/guide/guide_network.h"
#include "kernels/heart/heart_rate.h"
#include "kernels/nmf/guided_masker.h"
#include "kernels/nmf/rolloff_masker.h"
#include "kernels/simulation/patient.h"
#include "reference.h"

#include <hwy/targets.h>

#include <cmath>
#include <cstdio>
#include <set>

using namespace gr::cardiosep::kernels;

namespace {

std::vector<float> random_values(size_t count)
{
    static random_numbers random(7);
    std::vector<float> values(count);
    for (float& value : values)
        value = 0.01 + random.uniform();
    return values;
}

bool close(const std::vector<float>& found, const std::vector<float>& wanted, float tolerance)
{
    return std::equal(
        found.begin(), found.end(), wanted.begin(), wanted.end(), [=](float a, float b) {
            return (std::isnan(a) && std::isnan(b)) || std::abs(a - b) <= tolerance * std::abs(b);
        });
}

std::vector<float> signed_values(size_t count, float spread)
{
    std::vector<float> values = random_values(count);
    for (float& value : values)
        value = (value - 0.5f) * spread;
    return values;
}

dense_layer random_layer(size_t inputs, size_t outputs, float spread)
{
    dense_layer layer(inputs, outputs);
    for (simd::floats* const values : {&layer.weights, &layer.bias}) {
        const auto drawn = signed_values(values->size(), spread);
        values->assign(drawn.begin(), drawn.end());
    }
    return layer;
}

//! Far enough from 0 for a relative error to mean something.
std::vector<float> raised(std::vector<float> values)
{
    for (float& value : values)
        value += 1;
    return values;
}

void test_multiply_add()
{
    for (const size_t rows : {1, 5, 7, 15})
        for (const size_t depth : {1, 7, 1023})
            for (const size_t vectors : {1, 3, 4, 11}) {
                const size_t columns = vectors * simd::lanes(), stride = depth + 3;
                auto a = random_values(rows * stride), found = random_values(rows * columns);
                const auto b = random_values(depth * columns);
                if (rows == 7)
                    a[2 * stride] = NAN; // it must stay in its own row
                if (rows == 15)
                    found[columns] = -1e6;
                auto wanted = found;
                const auto onto = [&](std::vector<float>& c) {
                    return simd::product{{a.data(), stride},
                                         {b.data(), columns},
                                         {rows == 5 ? nullptr : c.data(), columns},
                                         {c.data(), columns},
                                         rows,
                                         depth,
                                         columns,
                                         rows == 15};
                };
                simd::multiply_add(onto(found));
                reference::multiply_add(onto(wanted));
                expect(close(found, wanted, 1e-5f), "multiply_add equals its reference");
            }
}

void test_fixed_layer()
{
    constexpr size_t rows = 16, inputs = 96, stride = 112;
    const auto place_of = [](size_t input) { return input % 6 * 18 + input / 6; };
    for (const size_t outputs : {16, 32, 48}) {
        dense_layer layer = random_layer(inputs, outputs, 0.4f);
        auto in = signed_values(rows * stride, 4);
        // The worst for the first two sums: past the range, and each with its weight's sign.
        for (size_t input = 0; input < inputs; input++) {
            in[place_of(input)] = std::copysign(1e9f, layer.weight(input, 0));
            in[stride + place_of(input)] = -in[place_of(input)];
        }
        std::vector<simd::fixed> rounded(in.size()), found(rows * outputs);
        simd::to_fixed({in.data(), stride}, {rounded.data(), stride}, rows, stride);
        fixed_layer(layer, place_of).apply({rounded.data(), stride}, rows, found.data());
        expect(found[0] == INT16_MAX && found[outputs] == 0, "16 bits clip, and never wrap round");
        double worst = 0;
        for (size_t row = 2; row < rows; row++)
            for (size_t output = 0; output < outputs; output++) {
                double sum = layer.bias[output];
                for (size_t input = 0; input < inputs; input++)
                    sum += double(in[row * stride + place_of(input)]) * layer.weight(input, output);
                const double given = found[row * outputs + output] / simd::fixed_one;
                worst = std::max(worst, std::abs(given - std::max(sum, 0.0)));
            }
        expect(worst < 3e-3, "a layer in 16 bits equals its formula");
    }
}

void test_scaled_layer()
{
    constexpr size_t inputs = 96;
    for (const size_t outputs : {16, 32, 96})
        for (const size_t rows : {1, 8, 45}) {
            dense_layer layer = random_layer(inputs, outputs, 0.4f);
            std::fill(layer.bias.begin(), layer.bias.end(), rows == 8);
            auto in = signed_values(rows * inputs, rows == 8 ? 4 : 1e6);
            for (size_t input = 0; input < inputs; input++) // the greatest sum for its length
                in[input] = 50 * layer.weight(input, 0);
            std::vector<float> found(rows * outputs), wanted = found;
            scaled_layer(layer).apply(in.data(), rows, found.data());
            reference::multiply_add(layer.product(in.data(), inputs, rows, wanted.data()));
            for (size_t row = 0; row < rows; row++) {
                double error = 0, power = 0;
                for (size_t i = row * outputs; i < (row + 1) * outputs; i++) {
                    error += std::pow(found[i] - wanted[i], 2);
                    power += std::pow(wanted[i], 2);
                }
                expect(error < 1e-7 * power, "a scaled layer is within -70 dB of its reference");
            }
        }
}

void test_sort_columns()
{
    for (size_t count = 0; count <= simd::most_sorted; count++) {
        auto found = signed_values((count + 1) * 32, 9), wanted = found; // and a row to leave alone
        simd::sort_columns(found.data(), count, 32);
        for (size_t column = 0; column < 32; column++) {
            std::multiset<float> values;
            for (size_t row = 0; row < count; row++)
                values.insert(wanted[row * 32 + column]);
            size_t row = 0;
            for (const float value : values)
                wanted[row++ * 32 + column] = value;
        }
        expect(found == wanted, "each column is sorted");
    }
}

void test_band_powers()
{
    for (const size_t length : {0, 1, 64, 65, 5000}) {
        auto audio = signed_values(length, 0.1f);
        for (size_t n = 0; n < length; n++)
            audio[n] += 3 + std::sin(n * 0.03); // an offset, and rumble
        const auto in_pieces_of = [&](size_t samples) {
            band_powers bands;
            fifo<band_values> frames;
            for (size_t at = 0; at < length; at += samples)
                bands.push(&audio[at], std::min(samples, length - at), frames);
            bands.finish(frames);
            const float* const values = reinterpret_cast<const float*>(frames.data());
            return std::vector<float>(values, values + frames.size() * murmur_bands);
        };
        const auto found = in_pieces_of(5000);
        expect(close(found, reference::band_powers_of(audio), 2e-3f),
               "band powers equal those of a biquad and an STFT");
        expect(found == in_pieces_of(1) && found == in_pieces_of(333), "however they are cut");
    }
}

void test_banded_matrix()
{
    dense_layer band(70, 40);
    for (size_t row = 0; row < 60; row++)
        band.weight(row, row / 3) = band.weight(row, row / 3 + 1) = 1 + row;
    const auto in = random_values(3 * 70);
    std::vector<float> found(3 * band.stride, NAN), wanted = found;
    banded_matrix(band).apply({in.data(), 70}, 3, {found.data(), band.stride});
    reference::multiply_add(band.product(in.data(), 70, 3, wanted.data()));
    expect(close(found, wanted, 1e-5f), "a banded product equals the whole one");
}

void test_residual_stream()
{
    for (const auto& [dilation, look_ahead] : {std::pair{1, 0}, {1, 2}, {3, 3}, {9, 4}, {32, 0}})
        for (const size_t channels : {1, 7, 112}) {
            const dense_layer taps = random_layer(3 * channels, channels, 0.02f);
            const residual_taps layer(dilation, look_ahead, taps);
            const auto in = raised(random_values(70 * taps.stride));
            const auto in_pieces_of = [&](size_t frames) {
                residual_stream stream(layer);
                std::vector<float> out;
                fifo<float> piece;
                for (size_t at = 0, size = frames * taps.stride; at < in.size(); at += size) {
                    piece.clear();
                    piece.push(&in[at], size);
                    stream.pass(piece, at + size == in.size());
                    out.insert(out.end(), piece.data(), piece.data() + piece.size());
                }
                return out;
            };
            const auto found = in_pieces_of(70);
            expect(close(found, reference::convolved(taps, dilation, look_ahead, in), 1e-5f),
                   "a convolution in pairs equals its reference");
            expect(found == in_pieces_of(1) && found == in_pieces_of(7), "however it is cut");
        }
}

void test_attention()
{
    for (const auto& [nearest_lag, lags] : {std::pair<size_t, size_t>{1, 16}, {13, 112}})
        for (const float spread : {0.3f, 8.0f}) {
            const guide_model::attention_layer layer{0,
                                                     2,
                                                     7,
                                                     16,
                                                     nearest_lag,
                                                     lags,
                                                     random_layer(9, 60, spread),
                                                     random_layer(32, 9, 0.01f)};
            const auto in = raised(random_values(150 * layer.merge.stride));
            const auto in_pieces_of = [&](size_t frames) {
                guide_attention attention(layer);
                auto hidden = in;
                for (size_t first = 0; first < 150; first += frames)
                    attention.apply(&hidden[first * layer.merge.stride], frames);
                return hidden;
            };
            const auto found = in_pieces_of(150);
            expect(close(found, reference::attended(layer, in), 1e-4f),
                   "attention equals its reference");
            expect(found == in_pieces_of(1) && found == in_pieces_of(15), "however it is cut");
        }
}

void test_real_fft()
{
    for (const size_t size : {16, 512}) {
        const auto samples = signed_values(size, 1);
        real_fft fft(size);
        std::copy(samples.begin(), samples.end(), fft.samples());
        fft.forward();
        double worst = 0;
        for (size_t k = 0; k <= size / 2; k++) {
            std::complex<double> sum;
            for (size_t n = 0; n < size; n++)
                sum += double(samples[n]) * std::polar(1.0, -2 * M_PI * k * n / size);
            worst = std::max(worst, std::abs(sum - std::complex<double>(fft.bins()[k])));
        }
        expect(worst < 1e-5, "the real FFT equals its formula");
    }
}

void test_place_of_greatest()
{
    for (const size_t count : {16, 17, 118})
        for (const size_t place : {size_t(0), count / 2, count - 1}) {
            auto values = random_values(count);
            values[place] = values.back() = 2;
            expect(simd::place_of_greatest(values.data(), count) == place,
                   "the first greatest is found");
        }
}

void test_curves()
{
    std::vector<float> scores = signed_values(64, 60), powers, shares;
    for (const float score : scores) {
        powers.push_back(std::exp(score));
        shares.push_back(1 / (1 + std::exp(-score)));
    }
    std::vector<float> exponentials = scores;
    simd::exponential(exponentials.data(), exponentials.size());
    expect(close(exponentials, powers, 1e-5f), "the exponential equals exp");
    simd::logarithm(powers.data(), powers.size());
    expect(close(powers, scores, 1e-5f), "the logarithm undoes exp");
    std::vector<float> sines, tangents;
    for (const float score : scores) {
        sines.push_back(std::sinh(score));
        tangents.push_back(score / 10);
    }
    simd::inverse_sinh(sines.data(), sines.size());
    expect(close(sines, scores, 1e-5f), "the inverse undoes sinh");
    simd::tanh(tangents.data(), tangents.size());
    std::transform(tangents.begin(), tangents.end(), tangents.begin(), [](float tangent) {
        return 10 * std::atanh(tangent);
    });
    expect(close(tangents, scores, 1e-4f), "tanh is undone by its inverse");
    simd::sigmoid(scores.data(), scores.size());
    expect(close(scores, shares, 1e-5f), "the sigmoid equals its formula");
}

void test_nmf()
{
    const size_t shapes[][3] = {
        {1, 1, 1}, {7, 1023, 3}, {1023, 7, 5}, {257, 49, 32}, {73, 145, 128}};
    for (const auto& [bins, frames, rank] : shapes) {
        const auto values = random_values(bins * frames);
        const spectrogram data{values.data(), frames, bins};
        factors found{rank, random_values(rank * bins), random_values(rank * frames)};
        factors wanted = found;
        nmf_solver().solve(data, found, {3, 0.1f, 0, true, 1});
        for (int i = 0; i < 3; i++)
            reference::nmf_iteration(data, wanted, 0.1f);
        expect(close(found.bases, wanted.bases, 1e-4f), "NMF's bases equal the reference's");
        expect(close(found.activations, wanted.activations, 1e-4f), "and so do its activations");
    }
    volatile float tiny = 1e-38f;
    expect(tiny / 8 > 0, "denormals work again after NMF");
    const flush_denormals here;
    expect(tiny / 8 == 0, "denormals are flushed inside the kernels");
}

void test_svd_start()
{
    const auto left = random_values(33), right = random_values(50);
    std::vector<float> values, model(values.size());
    for (const float gain : right)
        for (const float level : left)
            values.push_back(gain * level);
    factors start{4, {}, {}};
    svd_start()({values.data(), 50, 33}, start, plain_backend);
    const float first_only[] = {1, 0, 0, 0};
    model.resize(values.size());
    for (size_t t = 0; t < 50; t++)
        start.model(t, first_only, &model[t * 33]);
    expect(close(model, values, 1e-3f), "the SVD start's first component is a rank-one matrix");
}

//! Cosines are orthogonal, so a sum of their products has them as its singular vectors.
void test_svd_start_of_a_known_matrix()
{
    const auto cosine = [](size_t k, size_t at, size_t count) {
        return std::sqrt((k ? 2.0 : 1.0) / count) * std::cos(M_PI * k * (at + 0.5) / count);
    };
    for (const auto& [frames, bins] : {std::pair<size_t, size_t>{128, 65}, {5, 65}, {128, 7}}) {
        const double singular[] = {100, 9, 8, 1, 0.1};
        std::vector<float> values(frames * bins);
        for (size_t i = 0; i < values.size(); i++)
            for (size_t k = 0; k < std::size(singular); k++)
                values[i] += singular[k] * cosine(k, i / bins, frames) * cosine(k, i % bins, bins);
        factors start{4, {}, {}};
        svd_start()({values.data(), frames, bins}, start, plain_backend);
        double worst = 0;
        for (size_t k = 0; k < start.rank; k++) {
            const auto compare = [&](float found, double wanted) {
                const double error = std::abs(found / std::sqrt(singular[k]) - std::abs(wanted));
                worst = std::isnan(error) ? 1 : std::max(worst, error);
            };
            for (size_t f = 0; f < bins; f++)
                compare(start.bases[k * bins + f], cosine(k, f, bins));
            for (size_t t = 0; t < frames; t++)
                compare(start.activations[t * start.rank + k], cosine(k, t, frames));
        }
        expect(worst < 1e-4, "the SVD start finds the singular vectors without LAPACK");
    }
}

//! The whole chain, a second at a time.
void test_stream()
{
    patient chest({8000, 84, 0, 15, 0.5, 0, 0.05, 1, 0, false, 0, 0, 0, 0, 0, 0, 0, 0, 400});
    stft_analyzer stft(512, 128);
    stft_synthesizer inverse(512, 128);
    guide_network guide(gr::cardiosep::load_guide(""));
    guided_masker guided(256, 65, 0.5f);
    rolloff_masker rolloff(256, {4, 125, 62, 17, 0.85f, {5, 0, 0.01f, true, 1}});
    heart_rate rate({8000, 512, 128, 30, 240, 4, 0.5, 0.2, 0});
    fifo<bin> frames;
    fifo<float> input, output, masks;
    guide_answers answers;
    fifo<float>& guide_masks = answers.heart_masks;
    fifo<cardiac_states>& states = answers.states;
    float worst = 0;
    long settled = 0;
    rate_reading reading;
    for (int second = 0; second < 24; second++) {
        if (second == 18)
            settled = allocations();
        float* const samples = input.extend(8000);
        std::generate_n(samples, 8000, [&] { return chest.next().mixture; });
        const size_t waiting = frames.size();
        stft.push(samples, 8000, frames);
        for (size_t at = waiting; at < frames.size(); at += 256) {
            rolloff.push(&frames[at], masks);
            inverse.push(&frames[at], UINT64_MAX, output);
        }
        guide.push(&frames[waiting], (frames.size() - waiting) / 256, answers);
        guided.push(frames.data(), guide_masks.data(), states.size(), masks);
        frames.pop(guide_masks.size());
        guide_masks.clear();
        masks.clear();
        for (; !states.empty(); states.pop(1))
            rate.push({1, states.data(), false, false});
        reading = rate.read(true);
        for (; !output.empty(); output.pop(1), input.pop(1))
            worst = std::max(worst, std::abs(output[0] - input[0]));
    }
    expect(allocations() == settled, "a steady stream allocates nothing");
    expect(worst < 1e-6f, "the inverse STFT restores the samples");
    expect(!reading.reason && std::abs(reading.bpm - 84) < 1, "the guide finds the heart rate");
}

} // namespace

int main()
{
    std::set<std::string> tested;
    // Better targets have lower bits, and the best that is allowed is chosen.
    for (int64_t targets = hwy::SupportedTargets(); targets; targets &= targets - 1) {
        hwy::SetSupportedTargetsForTest(targets);
        hwy::GetChosenTarget().Update(targets);
        // These two tell more instruction sets apart than the others do.
        test_fixed_layer();
        test_scaled_layer();
        if (!tested.insert(simd::target()).second)
            continue;
        std::printf("testing %s\n", simd::target());
        test_multiply_add();
        test_banded_matrix();
        test_residual_stream();
        test_attention();
        test_real_fft();
        test_place_of_greatest();
        test_curves();
        test_sort_columns();
        test_band_powers();
        test_nmf();
        test_svd_start();
        test_svd_start_of_a_known_matrix();
        test_stream();
    }
    return verdict("kernels");
}
