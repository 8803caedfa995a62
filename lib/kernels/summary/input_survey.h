#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::cardiosep::kernels {

//! Finds what is wrong with a stream as a whole, at any scale: zeros, clipping and NaN.
class input_survey
{
public:
    //! The result does not depend on how the stream is cut.
    void add(const float* samples, size_t count);

    //! Sentences for people.
    std::vector<std::string> warnings() const;

private:
    //! The highest or the lowest sample so far, and how many samples have repeated one there.
    struct extreme {
        float level, counted_at = 0;
        uint64_t flat = 0;
    };

    void add_one(float sample);
    //! Adds them all at once, unless one is invalid or reaches an extreme. Returns whether it did.
    //! The sample before the first must be the one that was added last.
    bool add_unremarkable(const float* samples, size_t count);
    float range() const { return d_top.level - d_bottom.level; }
    uint64_t flat_peaks(const extreme& side) const;
    void count_flat_peak(float sample);

    uint64_t d_count = 0, d_invalid = 0;
    float d_previous = NAN, d_least_step = INFINITY;
    extreme d_top{-INFINITY}, d_bottom{INFINITY};
};

//! Adds those that are not there yet. Two that differ only in their numbers count as one.
void merge_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more);

} // namespace gr::cardiosep::kernels
