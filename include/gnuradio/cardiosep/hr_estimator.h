#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief A heart rate each second, from heart frames and, if connected, the states of a guide.
 *
 * With states it counts beats; without them it takes the tallest autocorrelation peak of the energy
 * envelope. Each reading is a dictionary on the port "rate", and an item on the optional output:
 * beats a minute, or 0 for none, 16 times over. A last message, marked final, follows the end of
 * the stream.
 */
class CARDIOSEP_API hr_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hr_estimator>;

    struct declared : shared_parameters {
        static constexpr number<double> min_bpm{
            {"min_bpm", "Slowest rate", 30, 25, 270, "a minute", "the slowest that is reported"}};
        static constexpr number<double> max_bpm{
            {"max_bpm",
             "Fastest rate",
             240,
             35,
             280,
             "a minute",
             "the fastest that is reported; at least 10 over the slowest"}};
        static constexpr number<double> window_s{
            {"window_s", "Window", 10, 4, 15, "s", "the past that a reading covers"}};
        static constexpr number<double> min_confidence{
            {"min_confidence",
             "Least confidence",
             0.6,
             0,
             1,
             "",
             "with states: there is no rate under this"}};
        static constexpr number<double> threshold{
            {"threshold",
             "Envelope threshold",
             0.2,
             0,
             1,
             "",
             "without states: the envelope is zeroed under this share of its peak"}};
        static constexpr number<double> min_periodicity{
            {"min_periodicity",
             "Least periodicity",
             0,
             0,
             1,
             "",
             "without states: there is no rate under this autocorrelation. 0 is the published "
             "method, which answers even for noise"}};
    };

    static sptr make(double sample_rate = declared::sample_rate,
                     int fft_size = declared::fft_size,
                     int hop = declared::hop,
                     double min_bpm = declared::min_bpm,
                     double max_bpm = declared::max_bpm,
                     double window_s = declared::window_s,
                     double min_confidence = declared::min_confidence,
                     double threshold = declared::threshold,
                     double min_periodicity = declared::min_periodicity);

    // Each may be called while the flowgraph runs.
    virtual void set_min_bpm(double min_bpm) = 0;
    virtual void set_max_bpm(double max_bpm) = 0;
    virtual void set_window_s(double window_s) = 0;
    virtual void set_min_confidence(double min_confidence) = 0;
    virtual void set_threshold(double threshold) = 0;
    virtual void set_min_periodicity(double min_periodicity) = 0;
};

} // namespace gr::cardiosep
