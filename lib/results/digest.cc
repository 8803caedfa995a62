#include "digest.h"

#include <algorithm>

namespace gr::cardiosep::results {

namespace {

constexpr double patience_s =
    120; // one kind is never this far behind another, unless it is not coming

void add_figures(const summary& whole, record& figures)
{
    for (const auto& [key, figure] : whole.entries)
        figures.set(key, std::visit([](const auto& held) { return value(held); }, figure));
    figures.set("warnings", whole.warnings);
}

record empty_line(const csv_file& file)
{
    record cells;
    for (const column& each : file.columns)
        cells.set(each.heading, each.heading == "confidence" ? value(0) : value());
    return cells;
}

} // namespace

record figures_of(const summary& whole)
{
    record figures;
    add_figures(whole, figures);
    list stretches;
    for (const summary& each : whole.stretches) {
        record own;
        own.set("start_s", rounded(each.start_s, 6));
        own.set("end_s", rounded(each.start_s + each.duration_s, 6));
        add_figures(each, own);
        stretches.push_back(std::move(own));
    }
    if (!stretches.empty())
        figures.set("stretches", std::move(stretches));
    return figures;
}

void digest::take(const finding& found, rows& complete)
{
    d_summary.add(found);
    kinds_seen.insert(found.row().kind);
    if (found.is_final)
        return;
    const size_t earlier = complete.size();
    const int64_t second = std::llrint(found.time_s);
    for (const auto& [name, columns] : found.row().files) {
        const csv_file* const file = &csv_file_named(name);
        if (!found.row().comes_each_second()) {
            complete.push_back({file, cells_of(found, name)});
            continue;
        }
        if (file->rows.size() > 1 && second <= d_given_up_s)
            continue;
        auto line = std::find_if(d_unjoined.begin(), d_unjoined.end(), [&](const unjoined& each) {
            return each.second == second && each.file == file;
        });
        if (line == d_unjoined.end())
            line = d_unjoined.insert(line, {second, file, empty_line(*file), {}});
        line->cells.update(cells_of(found, name));
        line->cells.set("time_s", second);
        line->sources.insert(&found.row());
        if (line->sources.size() == file->rows.size()) {
            complete.push_back({file, std::move(line->cells)});
            d_unjoined.erase(line);
        }
    }
    if (found.row().comes_each_second() && !d_unjoined.empty() &&
        d_unjoined[0].second < found.time_s - patience_s) {
        d_given_up_s = std::max(d_given_up_s, d_unjoined[0].second);
        complete.insert(complete.begin() + earlier, {d_unjoined[0].file, d_unjoined[0].cells});
        d_unjoined.pop_front();
    }
}

template <typename Predicate>
digest::rows digest::take_if(Predicate is_given_up)
{
    std::stable_sort(d_unjoined.begin(), d_unjoined.end(), [](const auto& one, const auto& other) {
        return one.second < other.second;
    });
    rows taken;
    for (auto line = d_unjoined.begin(); line != d_unjoined.end();) {
        if (!is_given_up(*line)) {
            ++line;
            continue;
        }
        d_given_up_s = std::max(d_given_up_s, line->second);
        taken.push_back({line->file, std::move(line->cells)});
        line = d_unjoined.erase(line);
    }
    return taken;
}

digest::rows digest::take_unmatched()
{
    return take_if([&](const unjoined& line) {
        return std::all_of(line.file->rows.begin(), line.file->rows.end(), [&](const reading* row) {
            return line.sources.count(row) > 0 || kinds_seen.count(row->kind) == 0;
        });
    });
}

digest::rows digest::take_rest()
{
    return take_if([](const unjoined&) { return true; });
}

record digest::summarise(value method,
                         value beats,
                         double duration_s,
                         std::vector<std::string> warnings) const
{
    record whole;
    whole.set("format_version", format_version);
    whole.set("method", std::move(method));
    whole.set("beats", std::move(beats));
    whole.set("duration_s", rounded(duration_s, 4));
    whole.update(figures_of(d_summary.result(duration_s, std::move(warnings))));
    whole.set("notice", not_a_medical_device);
    return whole;
}

} // namespace gr::cardiosep::results
