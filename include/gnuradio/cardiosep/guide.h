#pragma once

#include <cardiosep/splitter_options.h>
#include <gnuradio/block.h>
#include <gnuradio/cardiosep/parameter.h>

namespace gr::cardiosep {

/*!
 * \brief A small network that says which cells are heart or noise, and where in the cycle each
 * frame is.
 *
 * In: frames of stft_windower(512, 128) on 8 kHz audio. Out: a heart mask of 256 floats; optionally
 * the probabilities of S1, systole, S2, diastole and no heart; and optionally a noise mask.
 */
class CARDIOSEP_API guide : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<guide>;

    using declared = guide_parameters;

    static sptr make(const std::string& weights = declared::weights);

    //! How long an output frame waits for later ones, in seconds.
    virtual double latency_s() const = 0;
    //! False for weights of format 1, which have no noise mask.
    virtual bool models_noise() const = 0;
};

} // namespace gr::cardiosep
