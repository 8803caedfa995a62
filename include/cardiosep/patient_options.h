#pragma once

#include <cardiosep/option.h>

namespace gr::cardiosep {

//! \brief A made-up chest, and how it is played.
struct patient_options {
    struct declared {
        static constexpr number<double> sample_rate{
            {"sample_rate", "Sample rate", 8000, 1000, 192000, "Hz", "of the audio"}};
        static constexpr number<double, live> heart_bpm{{"heart_bpm",
                                                         "Heart rate",
                                                         72,
                                                         25,
                                                         250,
                                                         "a minute",
                                                         "the mean rate of the beats",
                                                         "for no heart"}};
        static constexpr number<double, live> variability{
            {"variability",
             "Variability",
             0.03,
             0,
             0.3,
             "",
             "the spread of the beat intervals, as a share of their mean"}};
        static constexpr number<double, live> breaths_per_min{
            {"breaths_per_min", "Breathing rate", 15, 0, 100, "a minute", "0 holds the breath"}};
        static constexpr number<double, live> lung_level{
            {"lung_level",
             "Lung level",
             1,
             0,
             10,
             "",
             "at 1 the lungs have about half the power of the heart"}};
        static constexpr number<double, live> murmur{
            {"murmur", "Murmur", 0, 0, 1, "", "the loudness of a murmur in systole"}};
        static constexpr number<double, live> noise{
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
        static constexpr number<double, live> s2_fade{
            {"s2_fade",
             "S2 fade",
             0,
             0,
             1,
             "",
             "the share of S2 that is lost at high rates, as after exercise: none of it at 90 a "
             "minute, all of it from 130"}};
        static constexpr number<double, live> s3{
            {"s3", "S3", 0, 0, 1, "", "the loudness of a third sound, early in diastole"}};
        static constexpr number<double, live> s4{
            {"s4", "S4", 0, 0, 1, "", "the loudness of a fourth sound, just before S1"}};
        static constexpr number<double, live> diastolic_murmur{
            {"diastolic_murmur",
             "Diastolic murmur",
             0,
             0,
             1,
             "",
             "the loudness of a murmur that starts at S2 and fades"}};
        static constexpr number<double, live> continuous_murmur{
            {"continuous_murmur",
             "Continuous murmur",
             0,
             0,
             1,
             "",
             "the loudness of a murmur through the whole cycle"}};
        static constexpr number<double, live> irregularity{
            {"irregularity",
             "Irregularity",
             0,
             0,
             1,
             "",
             "at 1 the intervals follow no order, and have a spread of 25 %"}};
        static constexpr number<double, live> wheeze{
            {"wheeze", "Wheeze", 0, 0, 1, "", "the loudness of a wheeze in each breath out"}};
        static constexpr number<double, live> crackles{
            {"crackles", "Crackles", 0, 0, 1, "", "the loudness of crackles in each breath in"}};
        static constexpr number<double, live> wheeze_hz{
            {"wheeze_hz",
             "Wheeze pitch",
             400,
             100,
             1500,
             "Hz",
             "in the middle of the wheeze. One near or over half the sample rate is not heard"}};
    };

    option<declared::sample_rate> sample_rate;
    option<declared::heart_bpm> heart_bpm;
    option<declared::variability> variability;
    option<declared::breaths_per_min> breaths_per_min;
    option<declared::lung_level> lung_level;
    option<declared::murmur> murmur;
    option<declared::noise> noise;
    option<declared::seed> seed;
    option<declared::duration_s> duration_s;
    option<declared::paced> paced;
    option<declared::s2_fade> s2_fade;
    option<declared::s3> s3;
    option<declared::s4> s4;
    option<declared::diastolic_murmur> diastolic_murmur;
    option<declared::continuous_murmur> continuous_murmur;
    option<declared::irregularity> irregularity;
    option<declared::wheeze> wheeze;
    option<declared::crackles> crackles;
    option<declared::wheeze_hz> wheeze_hz;

    auto all()
    {
        return std::tie(sample_rate,
                        heart_bpm,
                        variability,
                        breaths_per_min,
                        lung_level,
                        murmur,
                        noise,
                        seed,
                        duration_s,
                        paced,
                        s2_fade,
                        s3,
                        s4,
                        diastolic_murmur,
                        continuous_murmur,
                        irregularity,
                        wheeze,
                        crackles,
                        wheeze_hz);
    }
};

} // namespace gr::cardiosep
