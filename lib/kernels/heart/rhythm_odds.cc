#include "rhythm_odds.h"

namespace gr::cardiosep::kernels {

namespace {

// Spreads are of the logarithm of one interval over the last.
constexpr double steady_odds = 45, steady_spread = 0.022;
constexpr double slip_odds = 0.2, slip_spread = 1.2;
constexpr double uneven_odds = 5.7, uneven_spread = 1;
constexpr double uneven_growth = 0.15; // of the log odds, for each 60 frames

double bell(double change, double spread)
{
    return std::exp(-0.5 * std::pow(change / spread, 2));
}

} // namespace

const rhythm_table& rhythm_odds()
{
    static const rhythm_table table = [] {
        rhythm_table odds{};
        for (size_t now = shortest_interval; now <= longest_interval; now++)
            for (size_t before = shortest_interval; before <= longest_interval; before++) {
                const double change = std::abs(std::log(double(now) / before));
                const double rounding = 2.0 / (now + before);
                odds[now][before][steady] =
                    steady_odds * std::exp(-change / (steady_spread + rounding)) +
                    slip_odds * bell(change, slip_spread);
                odds[now][before][uneven] = uneven_odds * bell(change, uneven_spread) *
                                            std::exp(uneven_growth * (now / 60.0 - 1));
            }
        return odds;
    }();
    return table;
}

} // namespace gr::cardiosep::kernels
