#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief A made-up chest recording. Outputs: the mixture, and optionally its heart and its lungs.
 *
 * The true time of each S1 and S2 is a dictionary on the port "beats".
 */
class CARDIOSEP_API simulated_patient : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<simulated_patient>;

    /*!
     * \param sample_rate in Hz
     * \param heart_bpm beats a minute, or 0 for no heart
     * \param variability the spread of the beat intervals, as a share of their mean
     * \param breaths_per_min 0 holds the breath
     * \param lung_level at 1 the lungs have about half the power of the heart
     * \param murmur the loudness of a systolic murmur, from 0 to 1
     * \param noise white noise; at 1 it has about the power of the heart
     * \param seed the same seed gives the same samples
     * \param duration_s seconds, or 0 for no end
     * \param paced give the samples in real time, 20 ms at once
     */
    static sptr make(double sample_rate = 8000,
                     double heart_bpm = 72,
                     double variability = 0.03,
                     double breaths_per_min = 15,
                     double lung_level = 1,
                     double murmur = 0,
                     double noise = 0.05,
                     int seed = 1,
                     double duration_s = 0,
                     bool paced = false);

    virtual void set_heart_bpm(double heart_bpm) = 0;
    virtual void set_breaths_per_min(double breaths_per_min) = 0;
};

} // namespace gr::cardiosep
