#include "beat_lattice.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t none = -1;
// Every train starts this low, or the odds of 75 clear beats would overflow.
constexpr double opening_odds = 1e-150;
constexpr double uneven_prior = 0.025; // against a steady rhythm

} // namespace

void beat_lattice::search(const beat_evidence& evidence)
{
    const auto& candidates = evidence.candidates();
    // Room for the most that a window can hold, so that a later one allocates nothing.
    const size_t most = candidates.capacity() + 1;
    d_first_link.reserve(most);
    d_links.reserve(most * longest_interval / beat_evidence::peak_reach);
    d_cumulative.reserve(rhythms * d_links.capacity());

    d_links.clear();
    d_first_link.clear();
    for (size_t to = 0; to < candidates.size(); to++) {
        d_first_link.push_back(d_links.size());
        for (size_t from = to; from-- > 0;) {
            const double interval = candidates[to].frame - candidates[from].frame;
            if (interval > longest_interval)
                break;
            if (interval >= shortest_interval)
                d_links.push_back(join(evidence, from, to, interval + 0.5));
        }
    }
    close(evidence);
}

beat_lattice::link
beat_lattice::join(const beat_evidence& evidence, size_t from, size_t to, size_t length) const
{
    const beat_candidate &first = evidence.candidates()[from], &last = evidence.candidates()[to];
    const auto timing = evidence.timing_after(length);
    const double own_odds = last.odds[timing] * evidence.odds_if_followed(first, last);
    link step{from, to, length, timing, own_odds, {}, {}, {none, none}};
    for (const rhythm kind : {steady, uneven})
        step.total[kind] = step.best[kind] = opening_odds * (kind == uneven ? uneven_prior : 1) *
                                             first.odds[first.on_time] *
                                             edge_odds(kind, first.frame, length);
    const auto& odds_after = rhythm_odds()[length];
    for (size_t i = d_first_link[from]; i < d_first_link[from + 1]; i++)
        for (const rhythm kind : {steady, uneven}) {
            const link& before = d_links[i];
            const double odds = odds_after[before.length][kind];
            step.total[kind] += before.total[kind] * odds;
            if (before.best[kind] * odds > step.best[kind]) {
                step.best[kind] = before.best[kind] * odds;
                step.best_before[kind] = i;
            }
        }
    for (const rhythm kind : {steady, uneven}) {
        step.total[kind] *= own_odds;
        step.best[kind] *= own_odds;
    }
    return step;
}

void beat_lattice::close(const beat_evidence& evidence)
{
    double best[rhythms] = {};
    std::fill_n(d_total, rhythms, 0);
    std::fill_n(d_best_end, rhythms, none);
    d_cumulative.clear();
    for (size_t i = 0; i < d_links.size(); i++)
        for (const rhythm kind : {steady, uneven}) {
            const link& step = d_links[i];
            const double gap = evidence.frames() - evidence.candidates()[step.to].frame;
            const double closing = edge_odds(kind, gap, step.length);
            d_total[kind] += step.total[kind] * closing;
            d_cumulative.push_back(d_total[steady] + d_total[uneven]);
            if (step.best[kind] * closing > best[kind]) {
                best[kind] = step.best[kind] * closing;
                d_best_end[kind] = i;
            }
        }
}

void beat_lattice::find_best(rhythm kind, train& found) const
{
    found.clear();
    for (size_t i = d_best_end[kind]; i != none; i = d_links[i].best_before[kind])
        found.push_back(i);
}

rhythm beat_lattice::draw(random_numbers& random, train& drawn) const
{
    const double chosen = random.uniform() * d_cumulative.back();
    const size_t ending =
        std::lower_bound(d_cumulative.begin(), d_cumulative.end(), chosen) - d_cumulative.begin();
    const rhythm kind = rhythm(ending % rhythms);
    drawn.clear();
    for (size_t i = ending / rhythms; i != none; i = draw_link_before(d_links[i], kind, random))
        drawn.push_back(i);
    return kind;
}

size_t beat_lattice::draw_link_before(const link& step, rhythm kind, random_numbers& random) const
{
    const auto& odds = rhythm_odds()[step.length];
    double left = random.uniform() * step.total[kind] / step.odds;
    for (size_t i = d_first_link[step.from]; i < d_first_link[step.from + 1]; i++)
        if ((left -= d_links[i].total[kind] * odds[d_links[i].length][kind]) < 0)
            return i;
    return none; // what is left is the chance that the train opens here
}

} // namespace gr::cardiosep::kernels
