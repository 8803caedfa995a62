#pragma once

#include "encoding.h"
#include "packet.h"

namespace gr::cardiosep::net {

/*!
 * Stereo G.711 and mono L16 both have two bytes for each tick, so only the sound tells them apart:
 * it is smooth when it is decoded rightly. Anything unclear is L16, which is far more common.
 */
class g711_sniffer
{
public:
    void observe(const packet& rtp);

    //! False while there has been little but what could be G.711's silence.
    bool has_decided() const;
    encoding best() const;

private:
    double d_l16_steps = 0, d_law_steps[2] = {}; // summed sizes; µ-law, then A-law
    size_t d_changes = 0;
    bool d_may_be_silence = true, d_has_low_bytes = false;
};

} // namespace gr::cardiosep::net
