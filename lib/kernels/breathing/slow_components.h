#pragma once

#include "breath_features.h"

#include <array>
#include <cstddef>

namespace gr::cardiosep::kernels {

using band_vector = std::array<float, breath_bands>;
using band_mixtures = std::array<band_vector, 4>;

/*!
 * Slow feature analysis: the three mixtures of the bands that change least from one step to the
 * next. They are uncorrelated, so a change of timbre between inspiration and expiration gets a
 * component of its own. The fourth is the loudness that they leave unexplained, which is where
 * the fastest breathing shows. Each has a variance near 1.
 *
 * \param steps `count` vectors, each band with zero mean and a variance near 1
 */
band_mixtures slow_components(const band_vector* steps, std::size_t count);

} // namespace gr::cardiosep::kernels
