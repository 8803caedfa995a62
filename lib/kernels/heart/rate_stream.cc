#include "rate_stream.h"

namespace gr::cardiosep::kernels {

rate_stream::rate_stream(const heart_rate_options& options, bool guided)
    : d_grid(options.fft_size, options.hop), d_clock(options.sample_rate, d_grid.hop),
      d_guided(guided), d_rate(options)
{
}

void rate_stream::push_frames(const bin* frames, size_t count)
{
    for (size_t t = 0; t < count; t++)
        d_energies.push(energy_of(frames + t * d_grid.bins(), d_grid.bins()));
}

void rate_stream::read(std::vector<finding>& readings)
{
    for (; !d_energies.empty() && !(d_guided && d_states.empty());
         d_energies.pop(1), d_states.pop(1)) {
        const bool is_lost = lost.covers(d_frames);
        const cardiac_states states = d_guided ? d_screen(d_states[0], is_lost) : cardiac_states{};
        const bool is_clipped = clipped.covers(d_frames);
        d_is_a_trace = traces.covers(d_frames);
        if ((d_is_in_break = breaks.covers(d_frames)))
            d_rate.forget_frames();
        else
            d_rate.push({d_energies[0], d_guided ? &states : nullptr, is_lost, is_clipped});
        d_frames++;
        while (const uint64_t second = d_clock.due(d_frames))
            readings.push_back(as_finding("heart_rate", second, reading(true)));
    }
}

void rate_stream::finish(std::vector<finding>& readings)
{
    read(readings);
    readings.push_back(as_finding("heart_rate", d_clock.elapsed_s(d_frames), reading(false), true));
}

rate_reading rate_stream::reading(bool live)
{
    if (d_is_in_break)
        return {0, 0, reasons::signal_lost};
    const rate_reading found = d_rate.read(live);
    const bool is_lost = found.reason == reasons::signal_lost;
    return d_is_a_trace && !is_lost ? rate_reading{0, 0, reasons::not_a_sound} : found;
}

} // namespace gr::cardiosep::kernels
