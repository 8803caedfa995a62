#pragma once

#include "kernels/nmf/nmf_backend.h"

namespace gr::cardiosep::kernels {

//! LAPACK and OpenMP, for the high ranks of the published methods. The engine alone has neither.
const nmf_backend& lapack_backend();

} // namespace gr::cardiosep::kernels
