#pragma once

#include <optional>

namespace gr::cardiosep::net {

//! Measures a sender's true sample rate: the slope of a line through (arrival, samples so far).
class clock_meter
{
public:
    void observe(double arrival_s, double position);

    //! Starts a new line, for when the old one was broken by a pause or a restart.
    void restart() { d_fit = {}; }

    //! In Hz; none until enough has come to tell a wrong rate from jitter.
    std::optional<double> sample_rate() const { return d_sample_rate; }

private:
    struct line_fit {
        double count = 0, first_s = 0;
        double mean_time = 0, mean_position = 0;
        double time_time = 0, time_position = 0, position_position = 0; //!< centred sums
    };

    line_fit d_fit;
    std::optional<double> d_sample_rate;
};

} // namespace gr::cardiosep::net
