#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief Splits STFT frames into heart frames and (optionally) lung frames, which sum to them.
 *
 * With frames alone it factorises a sliding window by KL-NMF from an SVD start and calls a basis
 * heart by its roll-off. With the mask of a guide on the second input it refines that mask instead,
 * with no delay; of the parameters after hop only refinement applies then. With the guide's noise
 * mask on the third input, the noise leaves the lung frames for the third output.
 */
class CARDIOSEP_API nmf_separator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<nmf_separator>;

    struct declared : shared_parameters {
        static constexpr number<int> components{
            {"components", "Components", 32, 2, 128, "", "the number of NMF bases"}};
        static constexpr number<int> iterations{
            {"iterations", "Iterations", 100, 1, 10000, "", "the most NMF iterations a step"}};
        static constexpr number<double> sparsity{
            {"sparsity",
             "Sparsity",
             0,
             0,
             1000,
             "",
             "the weight of the activations in the cost, for magnitudes of mean 1"}};
        static constexpr number<double> tolerance{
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
        static constexpr number<double> cutoff_hz{
            {"cutoff_hz",
             "Cut-off",
             260,
             1,
             96000,
             "Hz",
             "the top of the heart's band; at most half the sample rate"}};
        static constexpr number<double> heart_share{
            {"heart_share",
             "Heart share",
             0.85,
             0,
             1,
             "",
             "a basis with this share of its energy in that band is heart"}};
        static constexpr number<double> refinement{
            {"refinement",
             "Refinement",
             0.4,
             0,
             1,
             "",
             "with a mask only: the share of NMF's mask in the blend"}};
        static constexpr number<int> threads{
            {"threads",
             "Threads",
             1,
             1,
             256,
             "",
             "for each factorisation; the result does not depend on it"}};
    };

    static sptr make(double sample_rate = declared::sample_rate,
                     int fft_size = declared::fft_size,
                     int hop = declared::hop,
                     int components = declared::components,
                     int iterations = declared::iterations,
                     double sparsity = declared::sparsity,
                     double tolerance = declared::tolerance,
                     double window_s = declared::window_s,
                     double step_s = declared::step_s,
                     double cutoff_hz = declared::cutoff_hz,
                     double heart_share = declared::heart_share,
                     double refinement = declared::refinement,
                     int threads = declared::threads);

    // Each may be called while the flowgraph runs.
    virtual void set_iterations(int iterations) = 0;
    virtual void set_sparsity(double sparsity) = 0;
    virtual void set_tolerance(double tolerance) = 0;
    virtual void set_cutoff_hz(double cutoff_hz) = 0;
    virtual void set_heart_share(double heart_share) = 0;
    virtual void set_refinement(double refinement) = 0;
    virtual void set_threads(int threads) = 0;
};

} // namespace gr::cardiosep
