#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace gr::cardiosep::kernels {

//! Lowers the sample rate roughly, by the mean of each few samples.
class decimator
{
public:
    explicit decimator(size_t factor) : d_unfinished(factor) {}

    size_t factor() const { return d_unfinished.size(); }

    //! How many more samples give that many means.
    size_t samples_for(size_t means) const { return means * factor() - d_filled; }

    //! Writes the means that these samples complete, and returns how many those are.
    size_t push(const float* samples, size_t count, double* means)
    {
        size_t made = 0;
        if (d_filled > 0) {
            const size_t taken = std::min(count, samples_for(1));
            std::copy_n(samples, taken, &d_unfinished[d_filled]);
            if ((d_filled += taken) < factor())
                return 0;
            means[made++] = mean_of(d_unfinished.data());
            samples += taken, count -= taken;
        }
        for (; count >= factor(); samples += factor(), count -= factor())
            means[made++] = mean_of(samples);
        std::copy_n(samples, d_filled = count, d_unfinished.data());
        return made;
    }

private:
    double mean_of(const float* group) const
    {
        constexpr size_t ways = 4; // a group is too short for wider vectors
        float parts[ways] = {};
        size_t n = 0;
        for (; n + ways <= factor(); n += ways)
#pragma omp simd
            for (size_t way = 0; way < ways; way++)
                parts[way] += group[n + way];
        const double sum = (parts[0] + parts[2]) + (parts[1] + parts[3]);
        return std::accumulate(group + n, group + factor(), sum) / factor();
    }

    std::vector<float> d_unfinished;
    size_t d_filled = 0;
};

} // namespace gr::cardiosep::kernels
