#pragma once

#include "importer/points/header.h"

namespace importer {

// The rows of a sheet that are data, without titles, totals, notes and repeated headers.
struct Records {
  Records(const Sheet& from, const Header& found, bool all_are_data);

  size_t size() const { return rows.size(); }
  std::string_view cell(size_t record, size_t column) const {
    return sheet.cell(*rows[record], column);
  }
  size_t line(size_t record) const { return rows[record]->line; }

  // Empty where the column has no heading.
  std::string_view heading(size_t column) const {
    return header.row ? sheet.cell(sheet.rows[*header.row], column) : "";
  }

  const Sheet& sheet;
  Header header;
  size_t width = 0;
  std::vector<const Sheet::Row*> rows;
  std::string skipped;  // lines for the summary
};

}  // namespace importer
