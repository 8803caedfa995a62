#pragma once

#include <gnuradio/block.h>
#include <gnuradio/cardiosep/api.h>

namespace gr::cardiosep {

/*!
 * \brief Marks wheezes and crackles. It describes a sound, and is no diagnosis:
 * docs/lung-sounds.md says how often it is wrong.
 *
 * The inputs are the guide's frames, its mask and, optionally, its noise mask. A dictionary leaves
 * by the port "lung_sounds" for each event, within 2 s of its end. One leaves by "added_sounds"
 * each second, and one at the end.
 */
class CARDIOSEP_API lung_sound_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<lung_sound_detector>;

    static sptr make();
};

} // namespace gr::cardiosep
