#include "sound_file.h"

namespace gr::cardiosep::page {

sound_file::sound_file(std::string bytes) : d_bytes(std::move(bytes))
{
    rewind();
}

sound_file::~sound_file()
{
    if (d_is_open)
        ma_decoder_uninit(&d_decoder);
}

double sound_file::declared_frames()
{
    ma_uint64 frames = 0;
    ma_decoder_get_length_in_pcm_frames(&d_decoder, &frames);
    return frames;
}

size_t sound_file::read(float* block, size_t most_frames)
{
    ma_uint64 frames = 0;
    ma_decoder_read_pcm_frames(&d_decoder, block, most_frames, &frames);
    return frames;
}

// By opening it again, since a damaged file may not allow a seek.
void sound_file::rewind()
{
    if (d_is_open)
        ma_decoder_uninit(&d_decoder);
    const ma_decoder_config as_it_is = ma_decoder_config_init(ma_format_f32, 0, 0);
    d_is_open =
        ma_decoder_init_memory(d_bytes.data(), d_bytes.size(), &as_it_is, &d_decoder) == MA_SUCCESS;
}

} // namespace gr::cardiosep::page
