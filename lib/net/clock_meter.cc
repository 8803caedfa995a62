#include "clock_meter.h"

namespace gr::cardiosep::net {
namespace {

constexpr double shortest_line_s = 3;
constexpr double longest_bent_line_s = 7; // a stall or a burst has bent it, so another is begun
// The square of the correlation. Bursts 300 ms apart reach it in under 5 s; a stall does not.
constexpr double least_straightness = 0.995;

} // namespace

void clock_meter::observe(double arrival_s, double position)
{
    if (d_fit.count++ == 0) {
        d_fit.first_s = arrival_s;
    }
    const double time_step = arrival_s - d_fit.mean_time;
    const double position_step = position - d_fit.mean_position;
    d_fit.mean_time += time_step / d_fit.count;
    d_fit.mean_position += position_step / d_fit.count;
    d_fit.time_time += time_step * (arrival_s - d_fit.mean_time);
    d_fit.time_position += time_step * (position - d_fit.mean_position);
    d_fit.position_position += position_step * (position - d_fit.mean_position);

    const bool straight = d_fit.time_position * d_fit.time_position >
                          least_straightness * d_fit.time_time * d_fit.position_position;
    if (straight && arrival_s - d_fit.first_s >= shortest_line_s) {
        d_sample_rate = d_fit.time_position / d_fit.time_time;
    } else if (arrival_s - d_fit.first_s > longest_bent_line_s) {
        d_fit = {};
    }
}

} // namespace gr::cardiosep::net
