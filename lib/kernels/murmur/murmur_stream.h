#pragma once

#include "cycle_stream.h"
#include "murmur_traits.h"

namespace gr::cardiosep::kernels {

//! Says at each second, and at the end, whether the latest beats have a murmur.
class murmur_stream : public cycle_stream
{
public:
    //! `source_rate` is the audio's sample rate before it was brought to 8 kHz.
    explicit murmur_stream(double source_rate = guide_sample_rate,
                           const murmur_model& model = murmur_model::built_in())
        : d_model(model), d_source_rate(source_rate)
    {
    }

    //! Appends the findings that are due.
    void read(std::vector<finding>& findings);

private:
    const char* judge_into(const typical_cycle& typical, finding& found) const;

    const murmur_model& d_model;
    double d_source_rate;
};

} // namespace gr::cardiosep::kernels
