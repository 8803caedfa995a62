#pragma once

#include <string_view>

namespace gr::cardiosep::kernels {

//! Whether `word`, which has four bytes, is anywhere in `data`. It is quicker than a general
//! search.
bool holds_word(std::string_view data, std::string_view word);

} // namespace gr::cardiosep::kernels
