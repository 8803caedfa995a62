#include "murmur_stream.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr double least_source_rate = 1000;
// Noise over the first hides all but loud murmurs, so only a sure one is believed. Noise over the
// second buries S1 and S2, and what is left of them can pass for a murmur.
constexpr double hiding_db = -9, burying_db = 0;
// Over the few beats of a slower heart, a breath can stay in diastole without keeping strict time.
constexpr double longest_beat_s = 1.2, slight_alternation = 1.1;

} // namespace

void murmur_stream::read(std::vector<finding>& findings)
{
    for (cycle_reading reading; next(reading);) {
        finding& found = findings.emplace_back("murmur", reading.time_s, 0);
        found.is_final = reading.is_final;
        found.reason = d_source_rate < least_source_rate ? reasons::rate_too_low : reading.reason;
        if (!found.reason)
            found.reason = judge_into(reading.typical, found);
    }
}

// Returns why there is no answer, or null.
const char* murmur_stream::judge_into(const typical_cycle& typical, finding& found) const
{
    const double masking = masking_db(typical);
    if (masking > burying_db)
        return reasons::too_noisy;
    const murmur_opinion opinion = judge(d_model, typical);
    const char* const word = murmur_word(opinion.likelihood, typical.beats);
    const bool may_be_breath = opinion.timing != systolic &&
                               typical.alternation > slight_alternation &&
                               typical.systole_s + typical.diastole_s > longest_beat_s;
    if (word != murmur_not_heard && (may_be_breath || beats_take_turns(typical)))
        return reasons::like_breathing;
    found.confidence = std::max(opinion.likelihood, 1 - opinion.likelihood);
    found.set("likelihood", opinion.likelihood);
    found.set("cycles", double(typical.beats));
    if (masking > hiding_db && opinion.likelihood < heard_through_noise)
        return reasons::too_noisy;
    if (word == murmur_heard)
        describe(typical, opinion, found);
    found.set("murmur", word);
    return word ? nullptr : reasons::undecided;
}

} // namespace gr::cardiosep::kernels
