#pragma once

#include <cardiosep/readings.h>

#include <set>

namespace gr::cardiosep::kernels {

//! Sums up findings of every kind, whether they come from an engine or as the blocks' messages.
class summary_builder
{
public:
    summary_builder() { d_stretches.emplace_back(0); }

    //! Breaks come in order, each before any finding that lies after its start.
    void note_break(double start_s, double end_s);
    void add(const finding& found);
    summary result(double duration_s, std::vector<std::string> warnings) const;

private:
    using row_set = std::set<const reading*>;

    struct stretch {
        explicit stretch(double start);
        summary result(double stream_end_s, const row_set& heard) const;

        double start_s, end_s = INFINITY;
        std::vector<std::pair<const reading*, std::unique_ptr<summariser>>> rows;
    };

    std::vector<stretch> d_stretches;
    row_set d_heard; // the rows of which a finding has come
    size_t d_unlisted = 0;
};

} // namespace gr::cardiosep::kernels
