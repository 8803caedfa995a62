// The kernels against their plain twins, on every instruction set that this processor has. It
// needs neither GNU Radio nor Python, so it also runs cross-compiled under qemu.

#include "engine/guide_file.h"
#include "expect.h"
#include "kernels/common/denormals.h"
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

void test_multiply_add()
{
    for (const size_t rows : {1, 5, 7, 13})
        for (const size_t depth : {1, 7, 1023})
            for (const size_t vectors : {1, 3, 11}) {
                const size_t columns = vectors * simd::lanes(), stride = depth + 3;
                auto a = random_values(rows * stride), found = random_values(rows * columns);
                const auto b = random_values(depth * columns);
                if (rows == 7)
                    a[2 * stride] = NAN; // it must stay in its own row
                auto wanted = found;
                simd::multiply_add(a.data(), stride, rows, depth, b.data(), columns, found.data());
                reference::multiply_add(
                    a.data(), stride, rows, depth, b.data(), columns, wanted.data());
                expect(close(found, wanted, 1e-5f), "multiply_add equals its reference");
            }
}

std::vector<float> signed_values(size_t count, float spread)
{
    std::vector<float> values = random_values(count);
    for (float& value : values)
        value = (value - 0.5f) * spread;
    return values;
}

void test_convolve()
{
    for (const size_t frames : {1, 5, 7, 17})
        for (const size_t channels : {1, 7, 112}) {
            const size_t stride = simd::round_up(channels, simd::lanes());
            const auto in = random_values((frames + 6) * stride);
            const auto weights = signed_values(3 * channels * stride, 0.01f);
            const auto bias = signed_values(stride, 0.2f);
            const simd::residual_layer layer{weights.data(), bias.data(), channels, stride, 3, 4};
            std::vector<float> found(frames * stride), wanted = found;
            simd::convolve(layer, in.data(), frames, found.data());
            reference::convolve(layer, in.data(), frames, wanted.data());
            expect(close(found, wanted, 1e-5f), "convolve equals its reference");
        }
}

void test_attend()
{
    for (const size_t count : {16, 112, 1024})
        for (const float spread : {1.0f, 200.0f}) {
            const auto query = signed_values(7, spread), keys = random_values(7 * (count + 3));
            const auto values = random_values(count * 35);
            const simd::memory past{keys.data(), values.data(), count, 7, count + 3, 32, 35};
            std::vector<float> found(32), wanted = found;
            simd::attend(query.data(), past, found.data());
            reference::attend(query.data(), past, wanted.data());
            expect(close(found, wanted, 1e-4f), "attend equals its reference");
        }
}

void test_curves()
{
    std::vector<float> scores = signed_values(64, 60), powers, shares;
    for (const float score : scores) {
        powers.push_back(std::exp(score));
        shares.push_back(1 / (1 + std::exp(-score)));
    }
    simd::logarithm(powers.data(), powers.size());
    expect(close(powers, scores, 1e-5f), "the logarithm undoes exp");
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
        if (!tested.insert(simd::target()).second)
            continue;
        std::printf("testing %s\n", simd::target());
        test_multiply_add();
        test_convolve();
        test_attend();
        test_curves();
        test_nmf();
        test_svd_start();
        test_svd_start_of_a_known_matrix();
        test_stream();
    }
    return verdict("kernels");
}
