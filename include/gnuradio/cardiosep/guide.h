#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief A small network that says which cells are heart, and where in the cycle each frame is.
 *
 * In: frames of stft_windower(512, 128) on 8 kHz audio. Out: a heart mask of 256 floats, and
 * optionally the probabilities of S1, systole, S2, diastole and no heart.
 */
class CARDIOSEP_API guide : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<guide>;

    //! \param weights the path of a weights file; the package ships data/guide.weights
    static sptr make(const std::string& weights);

    //! How long an output frame waits for later ones, in seconds.
    virtual double latency_s() const = 0;
};

} // namespace gr::cardiosep
