#include "slow_components.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr std::size_t size = breath_bands;
constexpr float ridge = 0.01f;
constexpr float negligible = 3e-3f;
constexpr int most_sweeps = 8;

using matrix = std::array<band_vector, size>;

void add_scaled(band_vector& sum, float scale, const band_vector term)
{
    for (std::size_t i = 0; i < size; ++i)
        sum[i] += scale * term[i];
}

matrix transposed(const matrix& a)
{
    matrix result;
    for (std::size_t i = 0; i < size; ++i)
        for (std::size_t j = 0; j < size; ++j)
            result[i][j] = a[j][i];
    return result;
}

matrix product(const matrix& a, const matrix& b)
{
    matrix result{};
    for (std::size_t i = 0; i < size; ++i)
        for (std::size_t k = 0; k < size; ++k)
            add_scaled(result[i], a[i][k], b[k]);
    return result;
}

matrix covariance(const band_vector* steps, std::size_t count, std::size_t lag)
{
    matrix sums{};
    for (std::size_t i = 0; i < size; ++i) {
        band_vector row{};
        for (std::size_t t = lag; t < count; ++t)
            add_scaled(row, steps[t - lag][i], steps[t]);
        sums[i] = row;
    }
    matrix result;
    for (std::size_t i = 0; i < size; ++i)
        for (std::size_t j = 0; j < size; ++j)
            result[i][j] = (sums[i][j] + sums[j][i]) / static_cast<float>(2 * count);
    return result;
}

//! W such that W (c + ridge I) W' = I: the inverse of the Cholesky factor.
matrix whitener(matrix c)
{
    matrix w{};
    for (std::size_t i = 0; i < size; ++i) {
        c[i][i] += ridge;
        w[i][i] = 1;
    }
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t below = i + 1; below < size; ++below) {
            const float factor = -c[below][i] / c[i][i];
            add_scaled(c[below], factor, c[i]);
            add_scaled(w[below], factor, w[i]);
        }
        for (float& value : w[i])
            value /= std::sqrt(c[i][i]);
    }
    return w;
}

void rotate(band_vector& a, band_vector& b, float cosine, float sine)
{
    const band_vector old_a = a, old_b = b;
    for (std::size_t i = 0; i < size; ++i) {
        a[i] = cosine * old_a[i] - sine * old_b[i];
        b[i] = sine * old_a[i] + cosine * old_b[i];
    }
}

//! Jacobi's method: makes the symmetric `a` diagonal, and turns the rows of `basis` with it.
//! At this size and precision LAPACK would spend its time waking threads.
void diagonalise(matrix& a, matrix& basis)
{
    bool turned = true;
    for (int sweep = 0; turned && sweep < most_sweeps; ++sweep) {
        turned = false;
        for (std::size_t p = 0; p < size; ++p)
            for (std::size_t q = p + 1; q < size; ++q) {
                if (std::abs(a[p][q]) < negligible)
                    continue;
                const float theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
                const float tangent =
                    1 / (theta + std::copysign(std::sqrt(theta * theta + 1), theta));
                const float cosine = 1 / std::sqrt(tangent * tangent + 1), sine = tangent * cosine;
                rotate(a[p], a[q], cosine, sine);
                rotate(basis[p], basis[q], cosine, sine);
                for (band_vector& row : a) {
                    const float old_p = row[p];
                    row[p] = cosine * old_p - sine * row[q];
                    row[q] = sine * old_p + cosine * row[q];
                }
                turned = true;
            }
    }
}

float dot(const band_vector& a, const band_vector& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0f);
}

band_vector product(const matrix& symmetric, const band_vector& v)
{
    band_vector result{};
    for (std::size_t i = 0; i < size; ++i)
        add_scaled(result, v[i], symmetric[i]);
    return result;
}

} // namespace

band_mixtures slow_components(const band_vector* steps, std::size_t count)
{
    const matrix spread = covariance(steps, count, 0);
    matrix basis = whitener(spread);
    matrix persistence = product(product(basis, covariance(steps, count, 1)), transposed(basis));
    diagonalise(persistence, basis);

    std::array<std::size_t, size> order;
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return persistence[a][a] > persistence[b][b];
    });
    band_mixtures mixtures;
    band_vector& loudness = mixtures.back();
    loudness.fill(1);
    const band_vector with_loudness = product(spread, loudness);
    for (std::size_t k = 0; k + 1 < mixtures.size(); ++k) {
        mixtures[k] = basis[order[k]];
        add_scaled(loudness, -dot(mixtures[k], with_loudness), mixtures[k]);
    }
    const float deviation = std::sqrt(dot(loudness, product(spread, loudness)) +
                                      ridge * dot(loudness, loudness) + ridge);
    for (float& weight : loudness)
        weight /= deviation;
    return mixtures;
}

} // namespace gr::cardiosep::kernels
