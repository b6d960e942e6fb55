// Finding a sheet's separator, its header, and the two columns that hold the coordinates.
#pragma once

#include "importer/base/options.h"
#include "importer/points/sheet.h"

namespace importer {

// With the separator that --separator or Excel's sep= line names, or else the one that fits best.
Sheet parse_sheet(std::string text, const Options& options);

struct Header {
  std::optional<size_t> row;  // among the sheet's rows; none if the file has no header
  size_t x = 0, y = 0;
};

// Where there are columns both for degrees and for x and y, `projected` chooses the latter.
Header find_header(const Sheet& sheet, const Options& options, bool projected);

bool has_coordinates(const Sheet& sheet, const Sheet::Row& row, const Header& header);

}  // namespace importer
