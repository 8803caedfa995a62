#include "summary_builder.h"

#include "kernels/summary/mean_reading.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t most_listed = 100, still_open = 10; // findings may yet come for the latest
constexpr double same_figure = 1.15;
constexpr double frame_s = 0.1; // a reading this near a break may have fallen into it

bool differs(const std::vector<summary>& stretches, const std::string& figure)
{
    double lowest = INFINITY, highest = 0;
    std::set<std::string> words;
    for (const summary& each : stretches) {
        if (const auto value = each.number(figure)) {
            lowest = std::min(lowest, *value);
            highest = std::max(highest, *value);
        }
        words.insert(each.text(figure));
    }
    words.erase("");
    return highest > same_figure * lowest || words.size() > 1;
}

bool is_of(const reading& row, const std::string& key)
{
    const auto is_its_heading = [&](const column& detail) { return detail.heading == key; };
    return key == row.figure || key.rfind(row.kind + "_", 0) == 0 ||
           std::any_of(row.details.begin(), row.details.end(), is_its_heading);
}

//! A null `row` stands for every figure.
void withhold(summary& whole, const reading* row)
{
    constexpr std::string_view suffix = "_reason";
    for (auto& [key, value] : whole.entries) {
        if (row && !is_of(*row, key))
            continue;
        const bool is_reason =
            key.size() > suffix.size() && key.substr(key.size() - suffix.size()) == suffix;
        value = is_reason ? summary::value(reasons::stretches_differ) : summary::value();
    }
}

//! The figures of the longest stretch with a heart rate, but for those that others contradict.
summary overall(const std::vector<summary>& stretches, size_t count)
{
    const std::string& lead = readings()[0].figure;
    const auto rank = [&](const summary& each) {
        return std::pair(each.number(lead).has_value(), each.duration_s);
    };
    summary whole = *std::max_element(
        stretches.begin(), stretches.end(), [&](const summary& one, const summary& other) {
            return rank(one) < rank(other);
        });
    std::string text = "The stream broke off, so the recording is in " + std::to_string(count) +
                       " stretches, perhaps of different patients. ";
    if (differs(stretches, lead)) {
        withhold(whole, nullptr);
        whole.warnings.clear();
        text += "Their heart rates differ: see the figures of each.";
    } else if (!whole.number(lead)) {
        text += "None has a heart rate.";
    } else {
        text += "The overall figures are from " + std::to_string(std::lrint(whole.start_s)) +
                " to " + std::to_string(std::lrint(whole.start_s + whole.duration_s)) + " s alone.";
    }
    for (const reading& row : readings())
        if (row.comes_each_second() && differs(stretches, row.figure))
            withhold(whole, &row);
    whole.warnings.insert(whole.warnings.begin(), text);
    whole.stretches = stretches;
    return whole;
}

} // namespace

summary_builder::stretch::stretch(double start) : start_s(start)
{
    for (const reading& row : readings()) {
        if (auto own = row.make_summariser ? row.make_summariser() : nullptr)
            rows.emplace_back(&row, std::move(own));
        else if (row.comes_each_second())
            rows.emplace_back(&row, std::make_unique<mean_reading>(row));
    }
}

summary summary_builder::stretch::result(double stream_end_s, const row_set& heard) const
{
    summary figures{std::min(end_s, stream_end_s) - start_s, {}, {}, start_s};
    for (const auto& [row, sums] : rows)
        if (!row->is_on_request || heard.count(row) > 0)
            sums->report(figures);
    return figures;
}

void summary_builder::note_break(double start_s, double end_s)
{
    if (start_s <= d_stretches.back().start_s) // it had no audio
        d_stretches.pop_back();
    else
        d_stretches.back().end_s = start_s;
    d_stretches.emplace_back(end_s);
    if (d_stretches.size() > most_listed) {
        d_stretches.erase(std::min_element(d_stretches.begin(),
                                           d_stretches.end() - still_open,
                                           [](const stretch& one, const stretch& other) {
                                               return one.end_s - one.start_s <
                                                      other.end_s - other.start_s;
                                           }));
        d_unlisted++;
    }
}

void summary_builder::add(const finding& found)
{
    d_heard.insert(&found.row());
    const auto home =
        std::find_if(d_stretches.rbegin(), d_stretches.rend(), [&](const stretch& each) {
            return each.start_s == 0 || found.time_s > each.start_s;
        });
    if (home == d_stretches.rend() || found.time_s > home->end_s - (found.reason ? frame_s : 0))
        return;
    finding moved = found;
    moved.time_s -= home->start_s;
    for (const auto& [row, sums] : home->rows)
        if (found.kind() == (row->summed_kind.empty() ? row->kind : row->summed_kind))
            sums->add(moved);
}

summary summary_builder::result(double duration_s, std::vector<std::string> warnings) const
{
    std::vector<summary> stretches;
    for (const stretch& each : d_stretches)
        if (stretches.empty() || each.start_s < duration_s)
            stretches.push_back(each.result(duration_s, d_heard));
    summary whole =
        stretches.size() > 1 ? overall(stretches, stretches.size() + d_unlisted) : stretches[0];
    for (const reading& row : readings())
        if (!row.notice.empty() && (!row.is_on_request || d_heard.count(&row) > 0))
            whole.add_text(row.kind + "_notice", row.notice);
    whole.start_s = 0;
    whole.duration_s = duration_s;
    whole.warnings.insert(whole.warnings.begin(), warnings.begin(), warnings.end());
    return whole;
}

} // namespace gr::cardiosep::kernels
