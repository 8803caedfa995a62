#pragma once

#include "breath_features.h"
#include "slow_components.h"

#include <array>
#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

enum class breath_verdict { breathing, too_short, audio_lost, no_rhythm, stopped, out_of_range };

struct breath_reading {
    breath_verdict verdict = breath_verdict::too_short;
    double bpm = 0;
    double confidence = 0;
};

//! Finds the period with which a window of lung sound repeats. docs/breathing.md has the method.
class breath_rhythm
{
public:
    //! \param most_steps the longest window that measure() will be given
    breath_rhythm(std::size_t most_steps, double min_confidence);

    //! \param had_stopped the breathing was last found to have stopped, so it must resume clearly
    breath_reading measure(const breath_step* steps, std::size_t count, bool had_stopped);

private:
    static constexpr std::size_t components = std::tuple_size_v<band_mixtures>;
    using component_values = std::array<float, components>;

    struct candidate {
        float period = 0;               //!< in steps
        float evidence = 0;             //!< periodicity, weighted by the number of cycles
        component_values periodicity{}; //!< 0 to about 1
    };

    static std::size_t most_periodic(const candidate& found);
    candidate search(float pulse_period);
    void standardise_bands(float pulse_period);
    void smooth_bands(float width, std::vector<band_vector>& smoothed);
    void project();
    void correlate();
    candidate evaluate(float period) const;
    candidate best_between(float shortest, float longest) const;
    bool is_half_a_breath(const candidate& found);
    bool is_pulse(const candidate& found);
    bool continues(const candidate& found, float least_share) const;
    float depth(const candidate& found) const;

    double d_min_confidence;
    const breath_step* d_steps = nullptr;
    std::size_t d_count = 0;
    band_vector d_band_scale{};
    std::vector<band_vector> d_bands, d_trend, d_running_sum;
    std::vector<float> d_scratch;
    std::vector<component_values> d_series, d_correlation, d_correlation_area;
};

} // namespace gr::cardiosep::kernels
