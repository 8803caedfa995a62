#include "csv_files.h"

#include <algorithm>

namespace gr::cardiosep::results {

namespace {

std::vector<csv_file> declared_files()
{
    std::vector<csv_file> files;
    for (const reading& row : readings())
        for (const auto& [name, columns] : row.files) {
            const auto is_it = [&name = name](const csv_file& file) { return file.name == name; };
            auto file = std::find_if(files.begin(), files.end(), is_it);
            if (file == files.end())
                file = files.insert(file, {name, {}, {}});
            file->rows.push_back(&row);
            for (const column& added : columns) {
                const auto is_same = [&](const column& each) {
                    return each.heading == added.heading;
                };
                if (std::none_of(file->columns.begin(), file->columns.end(), is_same))
                    file->columns.push_back(added);
            }
        }
    return files;
}

} // namespace

const std::vector<csv_file>& csv_files()
{
    static const std::vector<csv_file> files = declared_files();
    return files;
}

const csv_file& csv_file_named(std::string_view name)
{
    for (const csv_file& file : csv_files())
        if (file.name == name)
            return file;
    throw std::out_of_range("there is no result file " + std::string(name));
}

std::string csv_file::header() const
{
    record headings;
    for (const column& each : columns)
        headings.set(each.heading, each.heading);
    return line(headings);
}

std::string csv_file::line(const record& cells) const
{
    std::string text;
    for (const column& each : columns) {
        const value& cell = cells[each.heading];
        const bool is_text = cell.is_null() || std::holds_alternative<std::string>(cell.held);
        text += is_text ? cell.text() : formatted(cell.number(), each.digits);
        text += &each == &columns.back() ? '\n' : ',';
    }
    return text;
}

bool csv_file::is_wanted(const kind_set& seen) const
{
    const reading& row = *rows[0];
    return !row.is_on_request || seen.count(row.kind) > 0 || seen.count(row.comes_with) > 0;
}

record cells_of(const finding& found, const std::string& file)
{
    record message, cells;
    message.set("start_s", found.time_s);
    message.set("end_s", found.time_s);
    found.each_entry(gathering{message});
    for (const column& each : found.row().files.at(file))
        cells.set(each.heading, message[each.key]);
    return cells;
}

record rounded_cells(const finding& found, const std::string& file)
{
    record cells = cells_of(found, file);
    for (const column& each : found.row().files.at(file))
        if (const auto* const number = std::get_if<double>(&cells[each.heading].held))
            cells.set(each.heading, rounded(*number, each.digits));
    return cells;
}

} // namespace gr::cardiosep::results
