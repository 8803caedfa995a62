#pragma once

#include "kernels/murmur/murmur_traits.h"
#include "mean_reading.h"

namespace gr::cardiosep::kernels {

//! Pools the murmur readings of a stretch. One that rests on more beats counts for more.
class murmur_summary final : public mean_reading
{
public:
    murmur_summary() : mean_reading(*find_reading("murmur")) {}

    void add(const finding& found) override;
    void report(summary& whole) const override;

private:
    struct pool {
        void add(const finding& found);
        double likelihood() const;
        const char* word() const { return murmur_word(likelihood(), most_cycles); }
        //! The one that most of the readings gave.
        size_t timing() const;
        std::optional<double> measure(size_t index) const;

        size_t readings = 0;
        double logits = 0, weight = 0, most_cycles = 0;
        // By timing, and then by measure.
        size_t voters[murmur_timings] = {};
        double votes[murmur_timings] = {};
        double sums[murmur_timings][std::size(murmur_measures)] = {};
        double weights[murmur_timings][std::size(murmur_measures)] = {};
    };

    answer answer_of(const pool& pooled) const;
    const char* warning_for(bool is_heard, bool is_partial) const;

    //! All the readings; those since a murmur was last not heard; and the surest long such run.
    pool d_all, d_run, d_surest_run;
    size_t d_noisy = 0, d_longest_run = 0; // readings
};

} // namespace gr::cardiosep::kernels
