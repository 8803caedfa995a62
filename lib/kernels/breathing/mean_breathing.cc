#include "mean_breathing.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double settled_s = 25; // earlier readings rest on fewer breaths, and count less
constexpr double same_rate = 1.2;
constexpr double least_coverage = 0.2;

} // namespace

void mean_breathing::add(double time_s, const rate_reading& reading)
{
    if (time_s > d_minute_end_s) {
        d_earlier = with_this_minute();
        d_minute.clear();
        d_minute_end_s += 60;
    }
    const double weight = std::pow(std::min(time_s / settled_s, 1.0), 2);
    d_all_weight += weight;
    if (!reading.reason)
        d_minute.push_back({reading.bpm, reading.confidence, weight});
}

rate_reading mean_breathing::result()
{
    const weighted sum = with_this_minute();
    if (sum.weight <= least_coverage * d_all_weight)
        return {};
    return {sum.bpm / sum.weight, sum.confidence / sum.weight};
}

// Readings far from their minute's median are slips to a half or a double, and are left out.
mean_breathing::weighted mean_breathing::with_this_minute()
{
    std::sort(d_minute.begin(), d_minute.end(), [](auto& a, auto& b) { return a.bpm < b.bpm; });
    double half = 0, median = 0;
    for (const weighted& each : d_minute)
        half += each.weight * each.confidence / 2;
    for (size_t i = 0; half > 0 && i < d_minute.size(); i++) {
        median = d_minute[i].bpm;
        half -= d_minute[i].weight * d_minute[i].confidence;
    }
    weighted sum = d_earlier;
    for (const weighted& each : d_minute)
        if (each.bpm < median * same_rate && median < each.bpm * same_rate) {
            sum.bpm += each.weight * each.bpm;
            sum.confidence += each.weight * each.confidence;
            sum.weight += each.weight;
        }
    return sum;
}

} // namespace gr::cardiosep::kernels
