#include "importer/points/fields.h"

#include <unordered_set>

#include "importer/base/progress.h"

namespace importer {
namespace {

using Kind = Field::Kind;

// The cell as a number, unless that would spoil a postcode like 01234 or a phone number like +4512.
std::optional<std::string> harmless_number(std::string_view cell, Decimal mark) {
  constexpr size_t kLongestNumber = 40;
  std::optional<std::string> plain = plain_number(cell, mark);
  if (!plain || plain->size() > kLongestNumber) return std::nullopt;
  std::string_view digits = std::string_view(*plain).substr(plain->starts_with('-'));
  if (digits.size() > 1 && digits[0] == '0' && digits[1] != '.') return std::nullopt;
  if (cell.starts_with('+') && !contains(digits, '.')) return std::nullopt;
  return plain;
}

// Data frames write the integer 12 as 12.0.
std::string without_zero_fraction(std::string number) {
  if (number.ends_with(".0")) number.resize(number.size() - 2);
  return number;
}

// What the column is if it is read with that decimal mark.
Kind kind_with(const Records& records, size_t column, Decimal mark) {
  constexpr size_t kLongestBigint = 18;
  bool integers = true, all_spaced = true;  // like the phone number 912 345 678
  for (size_t record = 0; record < records.size(); record++) {
    std::string_view cell = records.cell(record, column);
    if (is_missing(cell)) continue;
    std::optional<std::string> plain = harmless_number(cell, mark);
    if (!plain) return Kind::kText;
    bool whole = without_zero_fraction(*plain).find_first_of(".e") == plain->npos;
    if (whole && plain->size() > kLongestBigint) return Kind::kText;
    integers &= whole;
    all_spaced &= whole && contains(cell, ' ') && plain->size() > 7;
  }
  return all_spaced ? Kind::kText : integers ? Kind::kInteger : Kind::kDecimal;
}

void choose_kind(const Records& records, std::optional<Decimal> likely,
                 std::optional<Decimal> stated, Field& field) {
  field.mark = stated.value_or(likely.value_or(Decimal::kPoint));
  field.kind = kind_with(records, field.column, field.mark);
  if (stated || (likely && field.kind == Kind::kDecimal)) return;

  Kind otherwise = kind_with(records, field.column, other(field.mark));
  if (otherwise == Kind::kText || otherwise == field.kind) return;
  if (field.kind == Kind::kText) {
    field.kind = otherwise, field.mark = other(field.mark);
    return;
  }
  size_t record = 0;
  while (is_missing(records.cell(record, field.column)) ||
         records.cell(record, field.column).find_first_of(".,") == std::string_view::npos)
    record++;
  warn(concat("column ", field.name, " stays text, since the mark in ",
              excerpt(records.cell(record, field.column)), " on line ", records.line(record),
              " may be for decimals or thousands. Add --decimal point or --decimal comma."));
  field.kind = Kind::kText;
}

bool is_empty(const Records& records, size_t column) {
  for (size_t record = 0; record < records.size(); record++)
    if (!records.cell(record, column).empty()) return false;
  return true;
}

std::string unused_name(const std::string& wanted, std::unordered_set<std::string>& taken) {
  std::string name(clip(wanted, kMaxNameBytes));
  for (int number = 2; !taken.insert(name).second; number++)
    name = concat(clip(wanted, kMaxNameBytes - 5), "_", number);
  return name;
}

// The line of the first record whose value is missing, is too long to index, or came before.
std::optional<size_t> first_unfit_key(const Records& records, const Field& field) {
  constexpr size_t kLongestKey = 2000;
  std::unordered_set<std::string> seen;
  for (size_t record = 0; record < records.size(); record++) {
    std::string value = field.value(records.cell(record, field.column));
    if (value.empty() || value.size() > kLongestKey || !seen.insert(value).second)
      return records.line(record);
  }
  return std::nullopt;
}

// The column that roadknn takes as the id: one of numbers comes before any of text.
const Field* conventional_id(const std::vector<Field>& fields) {
  for (bool text : {false, true})
    for (const char* name : {"poi_id", "id", "gid", "pid", "fid", "ogc_fid", "osm_id"})
      for (const Field& field : fields)
        if (field.name == name && (field.kind == Kind::kText) == text) return &field;
  return nullptr;
}

}  // namespace

Column Field::definition() const {
  return {name, kind == Kind::kText      ? "text"
                : kind == Kind::kInteger ? "bigint"
                : kind == Kind::kDecimal ? "numeric"
                                         : "double precision"};
}

std::string Field::value(std::string_view cell) const {
  if (kind == Kind::kText) return std::string(cell);
  std::string number = plain_number(cell, mark).value_or("");
  return kind == Kind::kInteger ? without_zero_fraction(number) : number;
}

std::vector<Field> describe_fields(const Records& records, std::optional<Decimal> likely,
                                   std::optional<Decimal> stated) {
  std::unordered_set<std::string> taken = {"geom", "tableoid", "xmin", "xmax",
                                           "cmin", "cmax",     "ctid"};
  std::vector<Field> fields;
  for (size_t column = 0; column < records.width; column++) {
    bool empty = is_empty(records, column);
    if (empty && records.heading(column).empty()) continue;
    bool is_x = column == records.header.x, is_y = column == records.header.y;
    std::string name = plain_name(records.heading(column));
    if (name.empty()) name = is_x ? "x" : is_y ? "y" : concat("column_", column + 1);
    Field& field = fields.emplace_back(Field{column, unused_name(name, taken), empty});
    if (is_x || is_y)
      field.kind = is_x ? Kind::kX : Kind::kY;
    else
      choose_kind(records, likely, stated, field);
  }
  return fields;
}

Key choose_key(const Records& records, const std::vector<Field>& fields) {
  std::unordered_set<std::string> taken;
  for (const Field& field : fields) taken.insert(field.name);
  // roadknn prefers poi_id to id, and id to the others.
  std::string added = unused_name(taken.contains("id") ? "poi_id" : "id", taken);

  const Field* id = conventional_id(fields);
  if (id == nullptr || id->kind == Kind::kDecimal) return {added, true};
  std::optional<size_t> line = first_unfit_key(records, *id);
  if (!line) return {id->name, false};
  warn(concat("column ", id->name, " is empty or repeats on line ", *line,
              ", so the key is the new column ", added));
  return {added, true};
}

}  // namespace importer
