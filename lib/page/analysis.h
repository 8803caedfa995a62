#pragma once

#include "engine/engine_impl.h"
#include "kernels/spectra/biquad.h"
#include "live/monitor.h"
#include "results/digest.h"

namespace gr::cardiosep::page {

//! The heart and the lung sound at 8 kHz, without the rumble that would use up a chart's height.
struct audible_parts final : reading_kernel {
    void process(const separated_audio& audio, std::vector<finding>&) override;

    static constexpr double lowest = 20.0 / kernels::guide_sample_rate;
    kernels::biquad filters[2] = {{kernels::biquad::high_pass, lowest},
                                  {kernels::biquad::high_pass, lowest}};
    std::vector<float> sounds[2];
};

//! One recording through the engine, to what the page shows and saves.
class analysis
{
public:
    analysis(double sample_rate, bool describe);

    //! These samples, still to come, stand in for missing audio. A long gap is a break.
    void note_gap(size_t first, size_t count);
    /*!
     * Returns, as JSON, the new "findings", the "lines" to add to each CSV file, and the "status"
     * that `listen --json` would print.
     */
    std::string process(const float* samples, size_t count, bool last);
    //! Of the latest process().
    const engine::output& output() const { return *d_output; }
    const audible_parts& audible() const { return d_audible; }
    //! The text of summary.json, with the file's own warnings first.
    std::string summarise(std::vector<std::string> warnings);

private:
    results::record stats() const;
    results::record lines_of(const results::digest::rows& rows);

    double d_sample_rate;
    engine_options d_options;
    audible_parts d_audible;
    kernels::engine_impl d_engine;
    const engine::output* d_output = nullptr;
    results::digest d_digest;
    live_stream::monitor d_monitor{0, true};
    std::set<const results::csv_file*> d_begun;
    uint64_t d_length = 0, d_lost = 0, d_resumed = 0;
};

} // namespace gr::cardiosep::page
