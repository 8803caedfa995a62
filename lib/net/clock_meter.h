#pragma once

#include <optional>

namespace gr::cardiosep::net {

//! Measures a sender's true sample rate: the slope of a line through (arrival, samples so far).
class clock_meter
{
public:
    void observe(double arrival_s, double position);

    //! Starts a new line, for when the old one was broken by a pause or a restart.
    void restart();
    //! For a restart after which the rate may be another.
    void forget_rate() { d_sample_rate.reset(); }
    //! Takes in the lines of the sender's run before this one.
    void follow_on_from(clock_meter earlier);

    //! In Hz; none until enough has come to tell a wrong rate from jitter.
    std::optional<double> sample_rate() const { return d_sample_rate; }
    //! The slope as it stands, however crooked; 0 if there is none.
    double rough_sample_rate() const;

private:
    //! Centred sums. Those of several lines add up to a fit with one slope.
    struct spread {
        double seconds = 0, time_time = 0, time_position = 0, position_position = 0;

        spread operator+(const spread& other) const;
        bool is_straight() const;
    };
    struct line_fit {
        double count = 0, first_s = 0, mean_time = 0, mean_position = 0;
        spread sums;
    };

    line_fit d_fit;
    spread d_short_lines; //!< a sender that keeps restarting never gives a long one
    std::optional<double> d_sample_rate;
    bool d_rate_is_pooled = false;
};

} // namespace gr::cardiosep::net
