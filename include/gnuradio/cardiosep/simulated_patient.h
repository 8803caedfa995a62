#pragma once

#include <cardiosep/patient_options.h>
#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief A made-up chest recording. Outputs: the mixture, and optionally its heart and its lungs.
 *
 * The true time of each S1 and S2 is a dictionary on the port "beats".
 */
class CARDIOSEP_API simulated_patient : virtual public gr::block, public adjustable
{
public:
    using sptr = std::shared_ptr<simulated_patient>;

    using declared = patient_options::declared;

    static sptr make(double sample_rate = declared::sample_rate,
                     double heart_bpm = declared::heart_bpm,
                     double variability = declared::variability,
                     double breaths_per_min = declared::breaths_per_min,
                     double lung_level = declared::lung_level,
                     double murmur = declared::murmur,
                     double noise = declared::noise,
                     int seed = declared::seed,
                     double duration_s = declared::duration_s,
                     bool paced = declared::paced,
                     double s2_fade = declared::s2_fade,
                     double s3 = declared::s3,
                     double s4 = declared::s4,
                     double diastolic_murmur = declared::diastolic_murmur,
                     double continuous_murmur = declared::continuous_murmur,
                     double irregularity = declared::irregularity,
                     double wheeze = declared::wheeze,
                     double crackles = declared::crackles,
                     double wheeze_hz = declared::wheeze_hz);

    // Each may be called while the flowgraph runs.
    void set_heart_bpm(double value) { set("heart_bpm", value); }
    void set_variability(double value) { set("variability", value); }
    void set_breaths_per_min(double value) { set("breaths_per_min", value); }
    void set_lung_level(double value) { set("lung_level", value); }
    void set_murmur(double value) { set("murmur", value); }
    void set_noise(double value) { set("noise", value); }
    void set_s2_fade(double value) { set("s2_fade", value); }
    void set_s3(double value) { set("s3", value); }
    void set_s4(double value) { set("s4", value); }
    void set_diastolic_murmur(double value) { set("diastolic_murmur", value); }
    void set_continuous_murmur(double value) { set("continuous_murmur", value); }
    void set_irregularity(double value) { set("irregularity", value); }
    void set_wheeze(double value) { set("wheeze", value); }
    void set_crackles(double value) { set("crackles", value); }
    void set_wheeze_hz(double value) { set("wheeze_hz", value); }
};

} // namespace gr::cardiosep
