#pragma once

#include <gnuradio/attributes.h>

#define CARDIOSEP_API __GR_ATTR_EXPORT
