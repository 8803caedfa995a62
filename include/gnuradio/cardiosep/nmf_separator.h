#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Splits STFT frames into heart frames and (optionally) lung frames, which sum to them.
 *
 * With frames alone it factorises a sliding window by KL-NMF from an SVD start and calls a basis
 * heart by its roll-off. With the mask of a guide on the second input it refines that mask instead,
 * with no delay; of the parameters after hop only refinement applies then.
 */
class CARDIOSEP_API nmf_separator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<nmf_separator>;

    /*!
     * \param sample_rate of the audio behind the frames, in Hz
     * \param fft_size as in the stft_windower
     * \param hop as in the stft_windower
     * \param components the number of NMF bases
     * \param iterations the most NMF iterations a step
     * \param sparsity the weight of the activations in the cost, for magnitudes of mean 1
     * \param tolerance stop when the activations change by less than this share; with 0 each
     *        step starts afresh from the SVD and makes every iteration
     * \param window_s the audio that is factorised, in seconds
     * \param step_s the time between factorisations, and so the latency, in seconds
     * \param cutoff_hz the top of the heart band
     * \param heart_share a basis with this share of its energy in that band is heart
     * \param refinement the share of the NMF mask in the blend with that of the guide
     * \param threads for each factorisation; the result does not depend on it
     */
    static sptr make(double sample_rate = 8000,
                     int fft_size = 512,
                     int hop = 128,
                     int components = 32,
                     int iterations = 100,
                     double sparsity = 0,
                     double tolerance = 0.01,
                     double window_s = 10,
                     double step_s = 1,
                     double cutoff_hz = 260,
                     double heart_share = 0.85,
                     double refinement = 0.4,
                     int threads = 1);
};

} // namespace gr::cardiosep
