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
                join(evidence, from, to, interval + 0.5);
        }
    }
    close(evidence);
}

void beat_lattice::join(const beat_evidence& evidence, size_t from, size_t to, size_t length)
{
    const beat_candidate &first = evidence.candidates()[from], &last = evidence.candidates()[to];
    const auto timing = evidence.timing_after(length);
    const double own_odds = last.odds[timing] * evidence.odds_if_followed(first, last);
    const auto& odds_after = d_odds[length];
    link step{from, to, length, timing, {}, {}, {}, {}};
#pragma GCC unroll 2
    for (size_t kind = 0; kind < rhythms; kind++) {
        const double opening = opening_odds * (kind == uneven ? uneven_prior : 1) *
                               first.odds[first.on_time] *
                               edge_odds(rhythm(kind), first.frame, length);
        double sum = 0, best = opening;
        size_t best_before = none;
        odds_of_draws& draws = step.draws[kind];
        for (size_t i = d_first_link[from]; i < d_first_link[from + 1]; i++) {
            const link& before = d_links[i];
            const double odds = odds_after[before.length][kind], earlier = sum;
            sum += before.total[kind] * odds;
            if (before.best[kind] * odds > best) {
                best = before.best[kind] * odds;
                best_before = i;
                draws.best_from = earlier;
                draws.best_to = sum;
            }
        }
        draws.all = opening + sum;
        step.total[kind] = draws.all * own_odds;
        step.best[kind] = best * own_odds;
        step.best_before[kind] = best_before;
    }
    d_links.push_back(step);
}

void beat_lattice::close(const beat_evidence& evidence)
{
    double best[rhythms] = {}, total[rhythms] = {};
    std::fill_n(d_best_end, rhythms, none);
    d_cumulative.resize(rhythms * d_links.size());
    for (size_t i = 0; i < d_links.size(); i++)
#pragma GCC unroll 2
        for (size_t kind = 0; kind < rhythms; kind++) {
            const link& step = d_links[i];
            const double gap = evidence.frames() - evidence.candidates()[step.to].frame;
            const double closing = edge_odds(rhythm(kind), gap, step.length);
            total[kind] += step.total[kind] * closing;
            d_cumulative[rhythms * i + kind] = total[steady] + total[uneven];
            if (step.best[kind] * closing > best[kind]) {
                best[kind] = step.best[kind] * closing;
                d_best_end[kind] = i;
            }
        }
    std::copy_n(total, rhythms, d_total);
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
    const odds_of_draws& draws = step.draws[kind];
    double left = random.uniform() * draws.all;
    if (left >= draws.best_from && left < draws.best_to) // as it mostly is
        return step.best_before[kind];
    const auto& odds = d_odds[step.length];
    for (size_t i = d_first_link[step.from]; i < d_first_link[step.from + 1]; i++)
        if ((left -= d_links[i].total[kind] * odds[d_links[i].length][kind]) < 0)
            return i;
    return none; // what is left is the chance that the train opens here
}

} // namespace gr::cardiosep::kernels
