#pragma once

#include "input_survey.h"
#include "kernels/spectra/trace_detector.h"

#include <map>
#include <optional>

namespace gr::cardiosep::kernels {

//! How a recording's channels make up its one signal.
struct channel_mix {
    std::map<size_t, float> weights; //!< by channel, from 0
    float peak;
    std::vector<std::string> warnings;
};

//! Measures a whole recording in one pass and bounded memory, to choose and mix its channels.
class channel_survey
{
public:
    //! Beyond this, samples are not on the usual scale. Lossy codecs overshoot 1 a little.
    static constexpr double unscaled_peak = 2;

    channel_survey(double sample_rate, size_t channels);

    //! Takes a block of a few seconds, in which each frame has a sample of each channel.
    void add(const float* block, size_t frames);
    size_t channels() const { return d_channels.size(); }
    uint64_t frames() const { return d_frames; }

    /*!
     * Unless one is chosen, the liveliest channel that is no trace leads. Those that carry the same
     * sound are averaged with it, turned over where their phase is opposite; a plain mean would
     * cancel them.
     */
    channel_mix choose(std::optional<size_t> chosen) const;
    //! Without `fills_invalid`, a sample that no channel has is NaN, which the engine takes as
    //! lost.
    void mix(const channel_mix& how,
             const float* block,
             size_t frames,
             bool fills_invalid,
             float* out) const;

private:
    struct channel {
        explicit channel(double sample_rate) : trace(sample_rate) {}

        trace_detector trace;
        input_survey faults;
        uint64_t invalid = 0;
        float highest = -INFINITY, lowest = INFINITY;
        double sum = 0;
        double activity = 0; // how much the level moves: high for beats, low for hiss or hum
    };

    static double measure(channel& own, float* samples, size_t count);
    void relate(size_t frames);
    double covariance(size_t one, size_t other) const;
    void weigh(channel_mix& found) const;
    void add_warnings(channel_mix& found) const;

    size_t d_step;
    uint64_t d_frames = 0;
    std::vector<channel> d_channels;
    std::vector<double> d_covariance;
    std::vector<float> d_rows; // the latest block, by channel
};

} // namespace gr::cardiosep::kernels
