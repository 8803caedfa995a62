#pragma once

#include "record.h"

#include <cardiosep/readings.h>

#include <set>

namespace gr::cardiosep::results {

using kind_set = std::set<std::string, std::less<>>;

//! One of the result folder's CSV files, as the table of readings declares it.
struct csv_file {
    std::string name;
    std::vector<const reading*> rows; //!< of the table: those whose findings it holds
    std::vector<column> columns;

    std::string header() const;
    //! The cells are by heading.
    std::string line(const record& cells) const;
    //! A file that is on request comes with the first message of its kind.
    bool is_wanted(const kind_set& seen) const;
};

const std::vector<csv_file>& csv_files();
//! Throws std::out_of_range if there is none of that name.
const csv_file& csv_file_named(std::string_view name);

//! By heading. A message of another block may have no edges, which are then at its time.
record cells_of(const finding& found, const std::string& file);
//! The same, as the file has them.
record rounded_cells(const finding& found, const std::string& file);

} // namespace gr::cardiosep::results
