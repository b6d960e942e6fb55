#include "importer/points/records.h"

#include <cmath>

#include "importer/points/numbers.h"

namespace importer {
namespace {

// PostgreSQL allows 1,600, and a table gets two more than its file has.
constexpr size_t kMaxColumns = 1500;

bool is_totals_label(std::string_view cell) {
  static const std::vector<std::string_view> kLabels = split(
      "total totals grand_total subtotal sub_total sum average count summe gesamt gesamtsumme "
      "gesamtergebnis ergebnis zwischensumme total_général total_general total_geral somme suma "
      "soma totale totaal summa razem celkem yhteensä toplam итого всего 合計 合计",
      ' ');
  return contains(kLabels, plain_name(clip(cell, 40)));
}

// Tells the rows that are no data. The rules are narrow: a customer called Total stays, and so does
// one without coordinates.
class RowJudge {
 public:
  RowJudge(const Sheet& sheet, const Header& header) : sheet_(sheet), header_(header) {
    for (size_t i = header.row ? *header.row + 1 : 0; i < sheet.rows.size(); i++) {
      if (!has_coordinates(sheet, sheet.rows[i], header)) continue;
      first_located_ = std::min(first_located_, i);
      last_located_ = i;
    }
  }

  // What the row is, or null if it is data. Rows come in order.
  const char* other_than_data(size_t i) {
    const Sheet::Row& row = sheet_.rows[i];
    if (header_.row && i < *header_.row) return "above the header";
    auto x = parse_coordinate(sheet_.cell(row, header_.x));
    auto y = parse_coordinate(sheet_.cell(row, header_.y));
    if (x && y) {
      if (i == last_located_ && adds_up(row, *x, *y)) return "totals";
      sum_x_ += *x, sum_y_ += *y, located_++;
      return nullptr;
    }
    if (first_located_ == SIZE_MAX) return nullptr;
    if (is_rule(row)) return "a rule";
    if (repeats_header(row)) return "the header again";
    if (header_.row && i == *header_.row + 1 && holds_units(row)) return "units";
    if (is_totals_label(sheet_.first_filled(row))) return "totals";
    if (!header_.row && i < first_located_ && row.filled == 1) return "a title";
    if (i > last_located_ && (row.after_blank || in_footer_) && is_footer(row)) {
      in_footer_ = true;
      return "a note";
    }
    return is_note(row) ? "a note" : nullptr;
  }

 private:
  // A spreadsheet's sum over all columns sums the coordinates too.
  bool adds_up(const Sheet::Row& row, double x, double y) const {
    auto same = [](double a, double b) { return std::abs(a - b) <= 0.005 + 1e-9 * std::abs(b); };
    bool labelled = is_totals_label(sheet_.first_filled(row));
    bool has_gaps = row.filled < sheet_.rows[first_located_].filled;
    return located_ > 1 && (labelled || has_gaps) && same(x, sum_x_) && same(y, sum_y_);
  }

  // Like -----, without any letter or digit.
  bool is_rule(const Sheet::Row& row) const {
    for (size_t column = 0; column < row.width; column++)
      if (!plain_name(sheet_.cell(row, column)).empty()) return false;
    return true;
  }

  bool repeats_header(const Sheet::Row& row) const {
    if (!header_.row) return false;
    const Sheet::Row& headings = sheet_.rows[*header_.row];
    return sheet_.cell(row, header_.x) == sheet_.cell(headings, header_.x) &&
           sheet_.cell(row, header_.y) == sheet_.cell(headings, header_.y);
  }

  // No number, and words only where the data has numbers.
  bool holds_units(const Sheet::Row& row) const {
    for (size_t column = 0; column < row.width; column++) {
      std::string_view cell = sheet_.cell(row, column);
      if (is_missing(cell)) continue;
      if (parse_coordinate(cell) ||
          !parse_coordinate(sheet_.cell(sheet_.rows[first_located_], column)))
        return false;
    }
    return true;
  }

  bool is_footer(const Sheet::Row& row) const {
    return row.filled == 1 || row.width <= std::min(header_.x, header_.y);
  }

  // A comment, or words alone in a column of numbers.
  bool is_note(const Sheet::Row& row) const {
    std::string_view text = sheet_.cell(row, 0);
    if (text.starts_with("# ") || (text.starts_with('#') && row.width == 1)) return true;
    return row.filled == 1 && !is_missing(text) && !parse_coordinate(text) &&
           parse_coordinate(sheet_.cell(sheet_.rows[first_located_], 0));
  }

  const Sheet& sheet_;
  const Header& header_;
  size_t first_located_ = SIZE_MAX, last_located_ = 0, located_ = 0;
  double sum_x_ = 0, sum_y_ = 0;
  bool in_footer_ = false;
};

}  // namespace

Records::Records(const Sheet& from, const Header& found, bool all_are_data)
    : sheet(from), header(found) {
  constexpr size_t kListed = 10;
  size_t skips = 0;
  RowJudge judge(sheet, header);
  for (size_t i = 0; i < sheet.rows.size(); i++) {
    const Sheet::Row& row = sheet.rows[i];
    if (i == header.row) continue;
    const char* kind = all_are_data ? nullptr : judge.other_than_data(i);
    if (kind == nullptr)
      rows.push_back(&row);
    else if (++skips <= kListed)
      skipped += concat("  skipped line ", row.line, ", ", kind, ": ", sheet.show(row), "\n");
  }
  if (skips > kListed) skipped += "  skipped " + count_of(skips - kListed, "more such line") + "\n";
  if (rows.empty()) throw Failure("there are no rows below the header");

  width = (header.row ? sheet.rows[*header.row] : *rows[0]).width;
  width = std::max({width, header.x + 1, header.y + 1});
  if (width > kMaxColumns) throw Failure(concat("there are more than ", kMaxColumns, " columns"));
  for (const Sheet::Row* row : rows)
    for (size_t column = width; column < row->width; column++)
      if (!sheet.cell(*row, column).empty())
        throw Failure(
            concat("line ", row->line, " has ", column + 1, " fields or more, but the ",
                   header.row ? "header" : "first row", " has ", width, ": ", sheet.show(*row)),
            "A value that holds the separator, like 7,5 or an address, must be in quotes.");
}

}  // namespace importer
