#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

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

    struct declared {
        static constexpr number<double> sample_rate{
            {"sample_rate", "Sample rate", 8000, 1000, 192000, "Hz", "of the audio"}};
        static constexpr number<double> heart_bpm{{"heart_bpm",
                                                   "Heart rate",
                                                   72,
                                                   25,
                                                   250,
                                                   "a minute",
                                                   "the mean rate of the beats",
                                                   "for no heart"}};
        static constexpr number<double> variability{
            {"variability",
             "Variability",
             0.03,
             0,
             0.3,
             "",
             "the spread of the beat intervals, as a share of their mean"}};
        static constexpr number<double> breaths_per_min{
            {"breaths_per_min", "Breathing rate", 15, 0, 100, "a minute", "0 holds the breath"}};
        static constexpr number<double> lung_level{
            {"lung_level",
             "Lung level",
             1,
             0,
             10,
             "",
             "at 1 the lungs have about half the power of the heart"}};
        static constexpr number<double> murmur{
            {"murmur", "Murmur", 0, 0, 1, "", "the loudness of a murmur in systole"}};
        static constexpr number<double> noise{
            {"noise",
             "Noise",
             0.05,
             0,
             10,
             "",
             "white noise; at 1 it has about the power of the heart"}};
        static constexpr number<int> seed{{"seed",
                                           "Seed",
                                           1,
                                           -2147483648.0,
                                           2147483647,
                                           "",
                                           "the same seed gives the same samples"}};
        static constexpr number<double> duration_s{
            {"duration_s", "Duration", 0, 0, 1e9, "s", "0 for no end"}};
        static constexpr number<bool> paced{
            {"paced",
             "Real time",
             0,
             0,
             1,
             "",
             "give the samples as a device would, 20 ms at once. No Throttle is needed then"}};
        static constexpr number<double> s2_fade{
            {"s2_fade",
             "S2 fade",
             0,
             0,
             1,
             "",
             "the share of S2 that is lost at high rates, as after exercise: none of it at 90 a "
             "minute, all of it from 130"}};
        static constexpr number<double> s3{
            {"s3", "S3", 0, 0, 1, "", "the loudness of a third sound, early in diastole"}};
        static constexpr number<double> s4{
            {"s4", "S4", 0, 0, 1, "", "the loudness of a fourth sound, just before S1"}};
        static constexpr number<double> diastolic_murmur{
            {"diastolic_murmur",
             "Diastolic murmur",
             0,
             0,
             1,
             "",
             "the loudness of a murmur that starts at S2 and fades"}};
        static constexpr number<double> continuous_murmur{
            {"continuous_murmur",
             "Continuous murmur",
             0,
             0,
             1,
             "",
             "the loudness of a murmur through the whole cycle"}};
        static constexpr number<double> irregularity{
            {"irregularity",
             "Irregularity",
             0,
             0,
             1,
             "",
             "at 1 the intervals are as uneven as in atrial fibrillation, with a spread of 25 %"}};
    };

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
                     double irregularity = declared::irregularity);

    // Each may be called while the flowgraph runs.
    virtual void set_heart_bpm(double heart_bpm) = 0;
    virtual void set_variability(double variability) = 0;
    virtual void set_breaths_per_min(double breaths_per_min) = 0;
    virtual void set_lung_level(double lung_level) = 0;
    virtual void set_murmur(double murmur) = 0;
    virtual void set_noise(double noise) = 0;
    virtual void set_s2_fade(double s2_fade) = 0;
    virtual void set_s3(double s3) = 0;
    virtual void set_s4(double s4) = 0;
    virtual void set_diastolic_murmur(double diastolic_murmur) = 0;
    virtual void set_continuous_murmur(double continuous_murmur) = 0;
    virtual void set_irregularity(double irregularity) = 0;
};

} // namespace gr::cardiosep
