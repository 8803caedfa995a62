#pragma once

#include "kernels/summary/mean_reading.h"

namespace gr::cardiosep::kernels {

//! Sums up findings of every kind, whether they come from an engine or as the blocks' messages.
class summary_builder
{
public:
    summary_builder()
    {
        for (const reading& row : readings()) {
            if (auto own = row.make_summariser ? row.make_summariser() : nullptr)
                d_rows.emplace_back(&row, std::move(own));
            else if (row.comes_each_second())
                d_rows.emplace_back(&row, std::make_unique<mean_reading>(row));
        }
    }

    void add(const finding& found)
    {
        for (const auto& [row, sums] : d_rows)
            if (row == &found.row())
                sums->add(found);
    }

    summary result(double duration_s, std::vector<std::string> warnings) const
    {
        summary whole{duration_s, {}, std::move(warnings)};
        for (const auto& [row, sums] : d_rows)
            sums->report(whole);
        return whole;
    }

private:
    std::vector<std::pair<const reading*, std::unique_ptr<summariser>>> d_rows;
};

} // namespace gr::cardiosep::kernels
