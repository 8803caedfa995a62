#pragma once

#include <miniaudio.h>

#include <string>

namespace gr::cardiosep::page {

//! A WAV or FLAC file. A browser refuses those under 3 kHz, and hides the sample rate of the rest.
class sound_file
{
public:
    explicit sound_file(std::string bytes);
    sound_file(const sound_file&) = delete;
    ~sound_file();

    //! 0 if it cannot be decoded here.
    unsigned channels() const { return d_is_open ? d_decoder.outputChannels : 0; }
    unsigned sample_rate() const { return d_decoder.outputSampleRate; }
    //! By its header; 0 if that does not say.
    double declared_frames();

    //! Returns how many frames it wrote, each with a sample of each channel.
    size_t read(float* block, size_t most_frames);
    void rewind();

private:
    std::string d_bytes;
    ma_decoder d_decoder{};
    bool d_is_open = false;
};

} // namespace gr::cardiosep::page
