#pragma once

#include "importer/base/ewkb.h"
#include "importer/base/table.h"

namespace importer {

// Streams rows into a table with COPY: one call for each of the table's columns, then end_row().
class Copy {
 public:
  explicit Copy(const Table& table);

  Copy& null() { return field("\\N"); }
  Copy& integer(int64_t value) { return field(std::to_string(value)); }
  Copy& real(double value) { return field(shortest(value)); }
  Copy& boolean(bool value) { return field(value ? "t" : "f"); }
  Copy& geometry(const Ewkb& value) { return field(value.hex()); }

  // Empty text is NULL.
  Copy& text(std::string_view value);

  void end_row();
  void finish();

 private:
  Copy& field(std::string_view escaped);

  Database& database_;
  std::string buffer_;
};

}  // namespace importer
