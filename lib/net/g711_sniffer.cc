#include "g711_sniffer.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::net {

namespace {

constexpr codec laws[] = {codec::pcmu, codec::pcma};
constexpr size_t enough_changes = 200;
constexpr double clearly_smoother = 0.6;
constexpr double roughest_sound = 0.07; // of full scale. Random bytes step by three times that

double step(const encoding& format, const uint8_t* frame)
{
    return std::abs(format.decode(frame) - format.decode(frame - 2));
}

bool is_near_zero(uint8_t code)
{
    return (code & 0x70) == 0x70 || (code & 0x70) == 0x50; // the lowest segment of either law
}

} // namespace

void g711_sniffer::observe(const packet& rtp)
{
    for (size_t at = 2; at + 2 <= rtp.payload_size; at += 2) {
        const uint8_t* const frame = rtp.payload + at;
        d_may_be_silence &= is_near_zero(frame[0]) && is_near_zero(frame[1]);
        d_has_low_bytes |= frame[1] != 0; // 8-bit sound, widened, has none
        if (std::equal(frame, frame + 2, frame - 2))
            continue;
        d_changes++;
        d_l16_steps += step({codec::l16}, frame);
        for (size_t law = 0; law < std::size(laws); law++)
            d_law_steps[law] += std::max(step({laws[law]}, frame), step({laws[law]}, frame + 1));
    }
}

bool g711_sniffer::has_decided() const
{
    return d_changes >= enough_changes || (!d_may_be_silence && best().samples == codec::l16);
}

encoding g711_sniffer::best() const
{
    const size_t law = d_law_steps[1] < d_law_steps[0];
    const bool is_g711 =
        d_law_steps[law] < std::min(clearly_smoother * d_l16_steps, roughest_sound * d_changes);
    return is_g711 && d_has_low_bytes ? encoding{laws[law], 2} : encoding{};
}

} // namespace gr::cardiosep::net
