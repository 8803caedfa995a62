#pragma once

#include <cardiosep/reading_options.h>
#include <cardiosep/splitter_options.h>

#include <optional>

namespace gr::cardiosep {

//! \brief Which heart rates are reported. One that is not set is left to the method.
struct rate_limits {
    //! These defaults are the published methods'. The guided method has heart_rate_options'.
    struct declared {
        using guided = heart_rate_options::declared;
        static constexpr auto min_bpm = guided::min_bpm.with(40, "the slowest heart rate");
        static constexpr auto max_bpm = guided::max_bpm.with(190, "the fastest heart rate");
        static constexpr auto min_confidence =
            guided::min_confidence.with(0, "there is no heart rate under this");
    };

    std::optional<double> min_bpm, max_bpm, min_confidence;
};

//! \brief The choices of an analysis. They are `cardiosep analyze`'s flags of the same names.
struct engine_options {
    struct declared : guide_parameters {
        static constexpr text method{
            "method", "Method", "guided", "how the heart sound is separated", "guided, rolloff"};
        static constexpr text beats{
            "beats", "Beats", "guided", "how S1 and S2 are found", "guided, none"};
        static constexpr number<bool> noise{
            {"noise",
             "Noise",
             0,
             0,
             1,
             "",
             "take voices and other noise out of the lung sound, as a third part. cofactor and the "
             "wavelet methods always do"}};
        static constexpr text breathing{"breathing",
                                        "Breathing",
                                        breathing_options::declared::method.usual,
                                        breathing_options::declared::method.help,
                                        breathing_options::declared::method.choices};
        static constexpr number<bool> describe{
            {"describe",
             "Describe",
             0,
             0,
             1,
             "",
             "also say whether a murmur is heard, and mark wheezes and crackles. That describes "
             "the sound, and is no diagnosis"}};
    };

    option<declared::method> method;
    option<declared::beats> beats;
    option<declared::weights> weights;
    option<declared::noise> noise;
    option<declared::breathing> breathing;
    rate_limits limits;
    option<declared::describe> describe{};
};

} // namespace gr::cardiosep
