#pragma once

#include "record.h"

namespace gr::cardiosep::results {

//! On one line, or else with each entry on its own. It is laid out as Python's `json` does it.
std::string to_json(const value& whole, bool is_indented = false);

} // namespace gr::cardiosep::results
