#pragma once

#include "kernels/heart/heart_rate.h"
#include "kernels/nmf/frame_splitter.h"
#include "net/stream_receiver.h"

namespace gr::cardiosep {

// Each throws std::invalid_argument unless every value is as its block declares it. The Python
// bindings share them with the blocks.
const kernels::heart_rate_options& checked(const kernels::heart_rate_options& options);
const kernels::splitter_options& checked(const kernels::splitter_options& options);
net::receiver_settings checked_receiver(const std::string& format,
                                        int channels,
                                        double sample_rate,
                                        const std::string& sender,
                                        double reorder_s,
                                        double max_gap_s,
                                        double s32_gain);

} // namespace gr::cardiosep
