#include "nmf_backend.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr int most_sweeps = 30;
constexpr double orthogonal = 1e-6; // a cosine that is only a float's rounding
constexpr double dependent = 1e-6;  // and likewise a share of a column's length

double dot(tall_matrix matrix, size_t first, size_t second)
{
    double sum = 0;
    for (size_t row = 0; row < matrix.rows; row++)
        sum += double(matrix.at(row, first)) * matrix.at(row, second);
    return sum;
}

double length(tall_matrix matrix, size_t column)
{
    return std::sqrt(dot(matrix, column, column));
}

void scale(tall_matrix matrix, size_t column, double factor)
{
    for (size_t row = 0; row < matrix.rows; row++)
        matrix.at(row, column) *= factor;
}

//! A Jacobi rotation, which makes two columns orthogonal. Returns false if they were already.
bool rotate(tall_matrix matrix, size_t p, size_t q, float* right)
{
    const double pp = dot(matrix, p, p), qq = dot(matrix, q, q), pq = dot(matrix, p, q);
    if (std::abs(pq) <= orthogonal * std::sqrt(pp * qq))
        return false;
    const double angle = std::atan(2 * pq / (qq - pp)) / 2;
    const auto turn = [cos = std::cos(angle), sin = std::sin(angle)](float& x, float& y) {
        const double old_x = x;
        x = cos * x - sin * y;
        y = sin * old_x + cos * y;
    };
    for (size_t row = 0; row < matrix.rows; row++)
        turn(matrix.at(row, p), matrix.at(row, q));
    for (size_t j = 0; j < matrix.columns; j++)
        turn(right[p * matrix.columns + j], right[q * matrix.columns + j]);
    return true;
}

} // namespace

const nmf_backend plain_backend{};

// Gram-Schmidt. The second pass removes what the rounding of the first has left.
void nmf_backend::orthonormalise(tall_matrix matrix, std::vector<float>&) const
{
    for (size_t column = 0; column < matrix.columns; column++) {
        const double before = length(matrix, column);
        for (int pass = 0; pass < 2; pass++) {
            for (size_t earlier = 0; earlier < column; earlier++) {
                const float overlap = dot(matrix, column, earlier);
                for (size_t row = 0; row < matrix.rows; row++)
                    matrix.at(row, column) -= overlap * matrix.at(row, earlier);
            }
        }
        const double left = length(matrix, column);
        scale(matrix, column, left > dependent * before ? 1 / left : 0);
    }
}

// One-sided Jacobi.
void nmf_backend::decompose(tall_matrix matrix,
                            float* values,
                            float* right,
                            std::vector<float>&) const
{
    const size_t count = matrix.columns;
    std::fill_n(right, count * count, 0);
    for (size_t k = 0; k < count; k++)
        right[k * count + k] = 1;
    bool has_rotated = true;
    for (int sweep = 0; sweep < most_sweeps && has_rotated; sweep++) {
        has_rotated = false;
        for (size_t p = 0; p < count; p++)
            for (size_t q = p + 1; q < count; q++)
                has_rotated |= rotate(matrix, p, q, right);
    }

    for (size_t k = 0; k < count; k++) {
        values[k] = length(matrix, k);
        scale(matrix, k, values[k] > 0 ? 1.0 / values[k] : 0);
    }
    for (size_t k = 0; k < count; k++) {
        const size_t largest = std::max_element(values + k, values + count) - values;
        std::swap(values[k], values[largest]);
        for (size_t j = 0; j < count; j++)
            std::swap(right[k * count + j], right[largest * count + j]);
        for (size_t row = 0; row < matrix.rows; row++)
            std::swap(matrix.at(row, k), matrix.at(row, largest));
    }
}

void nmf_backend::for_each(size_t count, int, const std::function<void(size_t)>& task) const
{
    for (size_t index = 0; index < count; index++)
        task(index);
}

} // namespace gr::cardiosep::kernels
