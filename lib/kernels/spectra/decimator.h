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

    //! Calls `take(mean, used)` for each, with how many of these samples have been used by then.
    template <typename Take>
    void push(const float* samples, size_t count, Take take)
    {
        for (size_t used = 0; used < count;) {
            const float* group = samples + used;
            const size_t taken = std::min(count - used, factor() - d_filled);
            used += taken;
            if (taken < factor()) {
                std::copy_n(group, taken, &d_unfinished[d_filled]);
                if ((d_filled = (d_filled + taken) % factor()) > 0)
                    return;
                group = d_unfinished.data();
            }
            take(mean_of(group), used);
        }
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
