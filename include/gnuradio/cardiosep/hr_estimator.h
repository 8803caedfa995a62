#pragma once

#include <cardiosep/reading_options.h>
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
class CARDIOSEP_API hr_estimator : virtual public gr::block, public adjustable
{
public:
    using sptr = std::shared_ptr<hr_estimator>;

    using declared = heart_rate_options::declared;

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
    void set_min_bpm(double value) { set("min_bpm", value); }
    void set_max_bpm(double value) { set("max_bpm", value); }
    void set_window_s(double value) { set("window_s", value); }
    void set_min_confidence(double value) { set("min_confidence", value); }
    void set_threshold(double value) { set("threshold", value); }
    void set_min_periodicity(double value) { set("min_periodicity", value); }
};

} // namespace gr::cardiosep
