// The names and types that a sheet's columns get in the table, and its key.
#pragma once

#include "importer/base/table.h"
#include "importer/points/numbers.h"
#include "importer/points/records.h"

namespace importer {

struct Field {
  enum class Kind { kText, kInteger, kDecimal, kX, kY };

  size_t column;  // in the sheet
  std::string name;
  bool is_empty;  // in every row, so it fits a column of any type
  Kind kind = Kind::kText;
  Decimal mark = Decimal::kPoint;

  Column definition() const;

  // The cell as COPY should get it; empty for NULL. Not for coordinates.
  std::string value(std::string_view cell) const;
};

// A column is one of numbers only if that loses nothing: 00123 stays text. `likely` is the decimal
// mark of the coordinates, and `stated` the one that the user has named.
std::vector<Field> describe_fields(const Records& records, std::optional<Decimal> likely,
                                   std::optional<Decimal> stated);

struct Key {
  std::string name;
  bool is_added;  // it numbers the rows from 1
};

// The column that roadknn would take as the id, if it has a different value in every row.
Key choose_key(const Records& records, const std::vector<Field>& fields);

}  // namespace importer
