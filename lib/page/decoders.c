// The samples get the scale that `cardiosep analyze` reads them at.
#define DR_WAV_LIBSNDFILE_COMPAT
#define MINIAUDIO_IMPLEMENTATION
#include <miniaudio.h>
