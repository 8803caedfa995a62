#pragma once

#include "breathing_stream.h"

#include <cardiosep/readings.h>

namespace gr::cardiosep::kernels {

//! The breathing rate as the engine reads it.
class breathing_kernel final : public reading_kernel
{
public:
    explicit breathing_kernel(const breathing_options& options) : d_stream(options) {}

    static std::unique_ptr<reading_kernel> make(const engine_options& chosen)
    {
        breathing_options options;
        options.method = chosen.breathing.value();
        return std::make_unique<breathing_kernel>(options);
    }

    void note_lost(uint64_t first, uint64_t count) override { d_stream.note_lost({first, count}); }

    void note_break(uint64_t first, uint64_t count) override
    {
        d_stream.note_break({first, count});
    }

    void note_trace(uint64_t first, uint64_t count) override
    {
        d_stream.note_trace({first, count});
    }

    void process(const separated_audio& audio, std::vector<finding>& findings) override
    {
        d_lung.push(audio.lung, audio.count);
        d_heart.push(audio.heart, audio.count);
        d_stream.read(d_lung, &d_heart, findings);
        if (audio.last)
            d_stream.finish(d_lung, findings);
    }

private:
    breathing_stream d_stream;
    fifo<float> d_lung, d_heart;
};

} // namespace gr::cardiosep::kernels
