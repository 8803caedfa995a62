#pragma once

#include <cardiosep/splitter_options.h>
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
class CARDIOSEP_API nmf_separator : virtual public gr::block, public adjustable
{
public:
    using sptr = std::shared_ptr<nmf_separator>;

    using declared = splitter_options::declared;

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
    void set_iterations(int value) { set("iterations", value); }
    void set_sparsity(double value) { set("sparsity", value); }
    void set_tolerance(double value) { set("tolerance", value); }
    void set_cutoff_hz(double value) { set("cutoff_hz", value); }
    void set_heart_share(double value) { set("heart_share", value); }
    void set_refinement(double value) { set("refinement", value); }
    void set_threads(int value) { set("threads", value); }
};

} // namespace gr::cardiosep
