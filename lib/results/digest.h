#pragma once

#include "csv_files.h"
#include "engine/summary_builder.h"

namespace gr::cardiosep::results {

inline constexpr char not_a_medical_device[] =
    "Not a medical device: do not use it to diagnose or to treat.";

//! A summary's entries and warnings, and then each stretch's.
record figures_of(const summary& whole);

//! From findings to the rows of the CSV files and to summary.json, which docs/results.md describes.
class digest
{
public:
    static constexpr int format_version = 1;

    struct row {
        const csv_file* file;
        record cells;
    };
    using rows = std::vector<row>;

    //! Call it before any finding from after its start is taken.
    void note_break(double start_s, double end_s) { d_summary.note_break(start_s, end_s); }
    //! Appends the rows that the finding completes.
    void take(const finding& found, rows& complete);
    //! Those that wait only for kinds of which nothing has ever come.
    rows take_unmatched();
    //! Those for which some kind never came.
    rows take_rest();

    //! `method` and `beats` are the options', or null if they are not known.
    record summarise(value method,
                     value beats,
                     double duration_s,
                     std::vector<std::string> warnings) const;

    kind_set kinds_seen;

private:
    //! A line that several kinds share, until all have come.
    struct unjoined {
        int64_t second;
        const csv_file* file;
        record cells;
        std::set<const reading*> sources;
    };

    template <typename Predicate>
    rows take_if(Predicate is_given_up);

    kernels::summary_builder d_summary;
    std::deque<unjoined> d_unjoined; // in the order that they began
    int64_t d_given_up_s = -1;
};

} // namespace gr::cardiosep::results
