#pragma once

#include "beat_evidence.h"
#include "kernels/common/random.h"
#include "rhythm_odds.h"

namespace gr::cardiosep::kernels {

/*!
 * Every train of beats through a window's candidates, under each rhythm. A train's odds are those
 * of its beats' sounds, times those of each interval given the one before.
 */
class beat_lattice
{
public:
    //! Of the ways to come to a link, laid end to end: all, and where the likeliest train's lies.
    struct odds_of_draws {
        double all, best_from, best_to;
    };
    //! Two successive beats, by their place among the candidates.
    struct link {
        size_t from, to, length;
        beat_candidate::timing timing; //!< of the second
        //! The odds of all the trains that end in it, and of the likeliest.
        double total[rhythms], best[rhythms];
        size_t best_before[rhythms];
        odds_of_draws draws[rhythms];
    };
    //! The indices of its links, from the last to the first.
    using train = std::vector<size_t>;

    void search(const beat_evidence& evidence);

    const std::vector<link>& links() const { return d_links; }
    //! By the odds of all its trains.
    rhythm likelier_rhythm() const { return d_total[uneven] > d_total[steady] ? uneven : steady; }
    //! Empty if there is none.
    void find_best(rhythm kind, train& found) const;
    //! A train of either rhythm, by its odds. There must be one.
    rhythm draw(random_numbers& random, train& drawn) const;

private:
    void join(const beat_evidence& evidence, size_t from, size_t to, size_t length);
    void close(const beat_evidence& evidence);
    size_t draw_link_before(const link& step, rhythm kind, random_numbers& random) const;

    const rhythm_table& d_odds = rhythm_odds();
    std::vector<link> d_links;
    std::vector<size_t> d_first_link; // those that end at a candidate run up to the next one's
    std::vector<double> d_cumulative; // of the whole trains: by last link, then rhythm
    double d_total[rhythms] = {};
    size_t d_best_end[rhythms] = {};
};

} // namespace gr::cardiosep::kernels
