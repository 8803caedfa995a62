#pragma once

#include <cardiosep/option.h>

namespace gr::cardiosep {

//! \brief How the heart rate is read from frames.
struct heart_rate_options {
    struct declared : shared_parameters {
        static constexpr number<double, live> min_bpm{
            {"min_bpm", "Slowest rate", 30, 25, 270, "a minute", "the slowest that is reported"}};
        static constexpr number<double, live> max_bpm{
            {"max_bpm",
             "Fastest rate",
             240,
             35,
             280,
             "a minute",
             "the fastest that is reported; at least 10 over the slowest"}};
        static constexpr number<double, live> window_s{
            {"window_s", "Window", 10, 4, 15, "s", "the past that a reading covers"}};
        static constexpr number<double, live> min_confidence{
            {"min_confidence",
             "Least confidence",
             0.6,
             0,
             1,
             "",
             "with states: there is no rate under this"}};
        static constexpr number<double, live> threshold{
            {"threshold",
             "Envelope threshold",
             0.2,
             0,
             1,
             "",
             "without states: the envelope is zeroed under this share of its peak"}};
        static constexpr number<double, live> min_periodicity{
            {"min_periodicity",
             "Least periodicity",
             0,
             0,
             1,
             "",
             "without states: there is no rate under this autocorrelation. 0 is the published "
             "method, which answers even for noise"}};
    };

    option<declared::sample_rate> sample_rate;
    option<declared::fft_size> fft_size;
    option<declared::hop> hop;
    option<declared::min_bpm> min_bpm;
    option<declared::max_bpm> max_bpm;
    option<declared::window_s> window_s;
    option<declared::min_confidence> min_confidence;
    option<declared::threshold> threshold;
    option<declared::min_periodicity> min_periodicity;

    auto all()
    {
        return std::tie(sample_rate,
                        fft_size,
                        hop,
                        min_bpm,
                        max_bpm,
                        window_s,
                        min_confidence,
                        threshold,
                        min_periodicity);
    }
    //! Throws std::invalid_argument if two of the values do not go together.
    void check() const;
    double frame_rate() const { return sample_rate / hop; }
};

//! \brief How S1 and S2 are found.
struct beat_options {
    struct declared : shared_parameters {
        static constexpr number<double, live> min_confidence{{"min_confidence",
                                                              "Least confidence",
                                                              0.25,
                                                              0,
                                                              1,
                                                              "",
                                                              "sounds under this are left out"}};
    };

    option<declared::sample_rate> sample_rate;
    option<declared::min_confidence> min_confidence;

    auto all() { return std::tie(sample_rate, min_confidence); }
};

//! \brief How the breathing rate is read.
struct breathing_options {
    struct declared {
        static constexpr number<double, live> min_confidence{
            {"min_confidence", "Least confidence", 0.3, 0, 1, "", "there is no rate under this"}};
        static constexpr text method{
            "method",
            "Method",
            "learned",
            "learned is a small network, and the more accurate; envelope counts the peaks of the "
            "power from 300 to 450 Hz (Fattahi et al. 2022)",
            "learned, envelope"};
    };

    option<declared::min_confidence> min_confidence;
    option<declared::method> method;

    auto all() { return std::tie(min_confidence, method); }
};

} // namespace gr::cardiosep
