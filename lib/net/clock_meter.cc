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
    spread& line = d_fit.sums;
    line.seconds = arrival_s - d_fit.first_s;
    line.time_time += time_step * (arrival_s - d_fit.mean_time);
    line.time_position += time_step * (position - d_fit.mean_position);
    line.position_position += position_step * (position - d_fit.mean_position);

    if (line.seconds >= shortest_line_s)
        d_short_lines = {};
    const spread all = line + d_short_lines;
    if (all.is_straight() && all.seconds >= shortest_line_s) {
        d_sample_rate = rough_sample_rate();
        d_rate_is_pooled = d_short_lines.seconds > 0;
        return;
    }
    if (d_rate_is_pooled) // this run may have another rate than those before it
        d_sample_rate.reset();
    if (line.seconds > longest_bent_line_s)
        d_fit = {};
}

void clock_meter::restart()
{
    if (d_short_lines.seconds > longest_bent_line_s)
        d_short_lines = {};
    if (d_fit.sums.seconds < shortest_line_s)
        d_short_lines = d_short_lines + d_fit.sums;
    d_fit = {};
}

void clock_meter::follow_on_from(clock_meter earlier)
{
    earlier.restart();
    d_short_lines = d_short_lines + earlier.d_short_lines;
}

double clock_meter::rough_sample_rate() const
{
    const spread all = d_fit.sums + d_short_lines;
    return all.time_time > 0 ? all.time_position / all.time_time : 0;
}

clock_meter::spread clock_meter::spread::operator+(const spread& other) const
{
    return {seconds + other.seconds,
            time_time + other.time_time,
            time_position + other.time_position,
            position_position + other.position_position};
}

bool clock_meter::spread::is_straight() const
{
    return time_position * time_position > least_straightness * time_time * position_position;
}

} // namespace gr::cardiosep::net
