#include "input_survey.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr double clipped_share = 0.001;
constexpr float least_levels = 100; // with fewer, flat peaks are coarse quantisation
constexpr float outgrown = 0.05f;   // of the range

} // namespace

// Flat stretches were no peaks if the samples have since gone well past them.
uint64_t input_survey::flat_peaks(const extreme& side) const
{
    return std::abs(side.level - side.counted_at) > outgrown * range() ? 0 : side.flat;
}

void input_survey::count_flat_peak(float sample)
{
    if (range() == 0)
        return;
    extreme& side = sample == d_top.level ? d_top : d_bottom;
    side.flat = flat_peaks(side);
    if (side.flat++ == 0)
        side.counted_at = sample;
}

std::vector<std::string> input_survey::warnings() const
{
    std::vector<std::string> found;
    if (d_invalid > 0)
        found.push_back("Samples that are missing or not a number were silenced: " +
                        std::to_string(d_invalid) + ".");
    if (d_count == d_invalid)
        return found;
    if (range() == 0 && d_top.level == 0)
        found.push_back("The recording is silent: it holds only zeros. With an I²S microphone, "
                        "check its L/R pin.");
    else if (range() == 0)
        found.push_back("The recording is silent.");
    const double clipped = double(flat_peaks(d_top) + flat_peaks(d_bottom)) / d_count;
    if (clipped > clipped_share && range() > least_levels * d_least_step) {
        const long per_mille = std::lrint(1000 * clipped);
        found.push_back("The recording is clipped (" + std::to_string(per_mille / 10) + "." +
                        std::to_string(per_mille % 10) +
                        "% of its samples), which distorts the separated sounds. Lower the gain if "
                        "you can record again.");
    }
    return found;
}

} // namespace gr::cardiosep::kernels
