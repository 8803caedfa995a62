#include "murmur_traits.h"

#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr float edge_share = 0.5;       // of the likeliest cell's probability
constexpr double sound_reach_s = 0.075; // from the centre of S1 or S2
constexpr size_t quiet_cells = 4;
constexpr double lowest_hz = 120, highest_hz = 400;

struct cell_range {
    size_t first, end;
};

//! From the first to the last cell of a phase in which the murmur sounds.
cell_range sounding_in(const cell_range& phase, const murmur_opinion& opinion)
{
    const float* const cells = opinion.sounding.data();
    const float least = edge_share * *std::max_element(cells + phase.first, cells + phase.end);
    cell_range range = phase;
    while (cells[range.first] < least)
        range.first++;
    while (cells[range.end - 1] < least)
        range.end--;
    return range;
}

//! The murmur's power by band, over the floor, as a weighted mean of cells.
class murmur_spectrum
{
public:
    explicit murmur_spectrum(const cycle_levels& levels) : d_cells(levels)
    {
        const cycle_levels quietest = sorted(levels);
        for (size_t rank = 0; rank < quiet_cells; rank++)
            for (size_t band = 0; band < murmur_bands; band++)
                d_floor[band] += quietest[rank][band] / quiet_cells;
        simd::exponential(d_cells[0].data(), cycle_cells * murmur_bands);
        simd::exponential(d_floor.data(), murmur_bands);
    }

    void add(size_t cell, double weight)
    {
        for (size_t band = 0; band < murmur_bands; band++)
            d_powers[band] += weight * power_over_floor(cell, band);
        d_weight += weight;
    }

    double power() const
    {
        return std::accumulate(d_powers.begin(), d_powers.end(), 0.0) / d_weight;
    }

    //! Half of the power lies under it.
    double median_hz() const
    {
        double left = power() * d_weight / 2;
        size_t band = 0;
        for (; band + 1 < murmur_bands && d_powers[band] < left; band++)
            left -= d_powers[band];
        return band_powers::centre_hz(band) +
               (left / d_powers[band] - 0.5) * band_powers::width_hz(band);
    }

    //! That of the loudest cell round the centre of a sound.
    double sound_power(size_t centre) const
    {
        double loudest = 0;
        for (size_t cell = centre - 2; cell < centre + 2; cell++) {
            double sum = 0;
            for (size_t band = 0; band < murmur_bands; band++)
                sum += power_over_floor(cell % cycle_cells, band);
            loudest = std::max(loudest, sum);
        }
        return loudest;
    }

    double floor_power(double from_hz, double to_hz) const
    {
        double sum = 0;
        for (size_t band = 0; band < murmur_bands; band++)
            if (band_powers::centre_hz(band) > from_hz && band_powers::centre_hz(band) < to_hz)
                sum += d_floor[band] * band_powers::width_hz(band);
        return sum;
    }

private:
    double power_over_floor(size_t cell, size_t band) const
    {
        const double excess = d_cells[cell][band] - d_floor[band];
        return std::max(excess, 1e-12) * band_powers::width_hz(band);
    }

    cycle_levels d_cells; // these two are powers
    band_values d_floor{};
    std::array<double, murmur_bands> d_powers{};
    double d_weight = 0;
};

} // namespace

void describe(const typical_cycle& typical, const murmur_opinion& opinion, finding& found)
{
    murmur_spectrum spectrum(typical.middle);
    const auto take_phase =
        [&](const cell_range& phase, double length_s, const char* start, const char* end) {
            const cell_range range = sounding_in(phase, opinion);
            const double cells = phase.end - phase.first;
            found.set(start, (range.first - phase.first) / cells);
            found.set(end, (range.end - phase.first) / cells);
            for (size_t cell = range.first; cell < range.end; cell++) {
                // Next to S1 and S2, the power is mostly theirs.
                const double away_s =
                    std::min(cell + 0.5 - phase.first, phase.end - cell - 0.5) * length_s / cells;
                spectrum.add(
                    cell, length_s / cells * std::pow(std::min(away_s / sound_reach_s, 1.0), 12));
            }
        };
    if (opinion.timing != diastolic)
        take_phase({0, systole_cells}, typical.systole_s, "systole_start", "systole_end");
    if (opinion.timing != systolic)
        take_phase(
            {systole_cells, cycle_cells}, typical.diastole_s, "diastole_start", "diastole_end");
    const double sounds =
        (spectrum.sound_power(systole_cells) + spectrum.sound_power(cycle_cells)) / 2;
    found.set("timing", timing_names[opinion.timing]);
    found.set("loudness_db", 10 * std::log10(spectrum.power() / sounds));
    found.set("pitch_hz", spectrum.median_hz());
}

double masking_db(const typical_cycle& typical)
{
    const murmur_spectrum spectrum(typical.middle);
    const double sound =
        std::max(spectrum.sound_power(systole_cells), spectrum.sound_power(cycle_cells));
    return 10 * std::log10(spectrum.floor_power(lowest_hz, highest_hz) / sound);
}

} // namespace gr::cardiosep::kernels
