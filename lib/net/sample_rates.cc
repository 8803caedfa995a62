#include "sample_rates.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::net {

namespace {

constexpr int usual_rates[] = {500,   1000,  2000,  4000,  5000,  6000,  8000,
                               10000, 11025, 12000, 16000, 20000, 22050, 24000,
                               32000, 44100, 48000, 88200, 96000, 192000};
constexpr double clock_error = 0.025, most_bare_loss = 0.04;

} // namespace

std::optional<double> usual_rate_near(double measured, bool is_bare)
{
    for (const int rate : usual_rates) {
        const double error = measured / rate - 1;
        if (error <= clock_error && error >= -(is_bare ? most_bare_loss : clock_error))
            return rate;
    }
    return std::nullopt;
}

std::optional<double> rate_marked_by_send(const packet& rtp)
{
    const uint16_t mark = rtp.timestamp - rtp.sequence * rtp.samples - rtp.source;
    for (const int rate : usual_rates)
        if (mark == uint16_t(rate) && rtp.samples == std::min(rate / 50, 720))
            return rate;
    return std::nullopt;
}

} // namespace gr::cardiosep::net
