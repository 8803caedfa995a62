#pragma once

#include "kernels/guide/guide_model.h"

#include <memory>
#include <string>

namespace gr::cardiosep {

//! An empty path gives the weights that are compiled in.
//! Users of the same weights share one copy, which then stays in the processor's cache.
//! Throws std::invalid_argument with the path and the cause.
std::shared_ptr<const kernels::guide_model> load_guide(const std::string& path);

} // namespace gr::cardiosep
