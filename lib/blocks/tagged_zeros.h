#pragma once

#include "kernels/spectra/leading_zeros.h"
#include "stream_tags.h"

namespace gr::cardiosep {

//! The zeros that a stream starts with, as a conditioner has tagged them.
class tagged_zeros
{
public:
    void note(const gr::tag_t& tag)
    {
        const double until_s = tags::number_in(tag, tags::only_zeros);
        // On one frame the two tags may come in either order.
        if (until_s > 0 && (d_until_s == 0 || until_s < d_until_s))
            d_until_s = until_s;
    }

    //! With the zeros as its reason, if it is withheld while they last.
    finding blamed(finding found) const
    {
        kernels::blame_zeros(found, d_until_s);
        return found;
    }

private:
    double d_until_s = 0;
};

} // namespace gr::cardiosep
