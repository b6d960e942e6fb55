// Numbers and coordinates as spreadsheets in different countries write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace importer {

enum class Decimal : char { kPoint = '.', kComma = ',' };

constexpr Decimal other(Decimal mark) {
  return mark == Decimal::kPoint ? Decimal::kComma : Decimal::kPoint;
}

// An empty cell, or one like "N/A", "NULL" or "-".
bool is_missing(std::string_view cell);

// The number as SQL writes it, if the cell is one with that decimal mark. Thousands may be grouped:
// with a decimal comma, "1.234,50" and "1 234,50" give "1234.50".
std::optional<std::string> plain_number(std::string_view cell, Decimal mark);

// Takes degrees too: "8.61°", "8,61 W" or 8°36'36"W. Without a `mark`, a lone point or comma in the
// cell is its decimal mark.
std::optional<double> parse_coordinate(std::string_view cell, std::optional<Decimal> mark = {});

// Whether a coordinate starts or ends with one of these letters of the compass.
bool has_hemisphere(std::string_view cell, std::string_view letters);

}  // namespace importer
