#pragma once

#include <cardiosep/option.h>

namespace gr::cardiosep {

//! \brief Of the network that guides the splitting.
struct guide_parameters {
    static constexpr text weights{"weights",
                                  "Weights",
                                  "",
                                  "a weights file of your own; empty for the one that ships",
                                  "",
                                  true};
};

//! \brief How frames are split into heart and lung.
struct splitter_options {
    struct declared : shared_parameters {
        static constexpr number<int> components{
            {"components", "Components", 32, 2, 128, "", "the number of NMF bases"}};
        static constexpr number<int, live> iterations{
            {"iterations", "Iterations", 100, 1, 10000, "", "the most NMF iterations a step"}};
        static constexpr number<double, live> sparsity{
            {"sparsity",
             "Sparsity",
             0,
             0,
             1000,
             "",
             "the weight of the activations in the cost, for magnitudes of mean 1"}};
        static constexpr number<double, live> tolerance{
            {"tolerance",
             "Tolerance",
             0.01,
             0,
             1,
             "",
             "a step stops when an iteration changes the activations by less than this share. With "
             "0 each starts afresh from the SVD and makes all its iterations"}};
        static constexpr number<double> window_s{
            {"window_s", "Window", 10, 1, 600, "s", "the audio that is factorised"}};
        static constexpr number<double> step_s{
            {"step_s",
             "Step",
             1,
             0.05,
             600,
             "s",
             "the time between factorisations, and so the latency; at most the window"}};
        static constexpr number<double, live> cutoff_hz{
            {"cutoff_hz",
             "Cut-off",
             260,
             1,
             96000,
             "Hz",
             "the top of the heart's band; at most half the sample rate"}};
        static constexpr number<double, live> heart_share{
            {"heart_share",
             "Heart share",
             0.85,
             0,
             1,
             "",
             "a basis with this share of its energy in that band is heart"}};
        static constexpr number<double, live> refinement{
            {"refinement",
             "Refinement",
             0.4,
             0,
             1,
             "",
             "with a mask only: the share of NMF's mask in the blend"}};
        static constexpr number<int, live> threads{
            {"threads",
             "Threads",
             1,
             1,
             256,
             "",
             "for each factorisation; the result does not depend on it"}};
    };

    option<declared::sample_rate> sample_rate;
    option<declared::fft_size> fft_size;
    option<declared::hop> hop;
    option<declared::components> components;
    option<declared::iterations> iterations;
    option<declared::sparsity> sparsity;
    option<declared::tolerance> tolerance;
    option<declared::window_s> window_s;
    option<declared::step_s> step_s;
    option<declared::cutoff_hz> cutoff_hz;
    option<declared::heart_share> heart_share;
    option<declared::refinement> refinement;
    option<declared::threads> threads;

    auto all()
    {
        return std::tie(sample_rate,
                        fft_size,
                        hop,
                        components,
                        iterations,
                        sparsity,
                        tolerance,
                        window_s,
                        step_s,
                        cutoff_hz,
                        heart_share,
                        refinement,
                        threads);
    }
    //! Throws std::invalid_argument if two of the values do not go together.
    void check() const;
};

} // namespace gr::cardiosep
