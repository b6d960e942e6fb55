#include "importer/points/sheet.h"

#include <csv.h>

namespace importer {

class CsvParser {
 public:
  CsvParser(char separator, unsigned char options) {
    csv_init(&parser_, options);
    csv_set_delim(&parser_, separator);
    csv_set_blk_size(&parser_, 1 << 16);
  }
  CsvParser(const CsvParser&) = delete;
  ~CsvParser() { csv_free(&parser_); }

  csv_parser* get() { return &parser_; }

 private:
  csv_parser parser_;
};

namespace {

bool follows_rfc_4180(std::string_view record, char separator) {
  CsvParser strict(separator, CSV_STRICT | CSV_STRICT_FINI);
  return csv_parse(strict.get(), record.data(), record.size(), nullptr, nullptr, nullptr) ==
             record.size() &&
         csv_fini(strict.get(), nullptr, nullptr, nullptr) == 0;
}

// People write ="007" or '007 to keep a spreadsheet from dropping the zeros.
std::string_view without_text_marks(std::string_view cell) {
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1)
    return trim(cell.substr(2, cell.size() - 3));
  if (cell.size() >= 2 && cell[0] == '\'' &&
      cell.find_first_not_of("0123456789.,-", 1) == cell.npos)
    return cell.substr(1);
  return cell;
}

}  // namespace

// Feeds libcsv a line at a time. Within a line it is lenient, so that `5" pipe` is a value. A row
// that runs over several lines must be quoted properly, or a stray quote would swallow rows.
class SheetParser {
 public:
  SheetParser(Sheet& sheet, char separator)
      : sheet_(sheet), separator_(separator), parser_(separator, CSV_EMPTY_IS_NULL) {}

  void parse(std::string_view text, size_t max_rows) {
    size_t row_start = 0;
    for (size_t start = 0, end; start < text.size() && sheet_.rows.size() < max_rows; start = end) {
      end = std::min(text.find('\n', start), text.size() - 1) + 1;
      std::string_view line = text.substr(start, end - start);
      if (!in_row_) row_start = start, row_.line = line_;
      line_++;
      if (end - row_start > Sheet::kMaxLineBytes)
        refuse("is longer than 4 MB", start > row_start ? kQuoteHint : "");
      if (!in_row_ && trim(line).empty()) {
        row_.after_blank = true;
        continue;
      }
      feed(line);
      if (!line.ends_with('\n')) feed("\n");
      if (field_too_long_) refuse("has a field that is longer than 1 MB", "");
      if (!in_row_ && start > row_start &&
          !follows_rfc_4180(text.substr(row_start, end - row_start), separator_))
        refuse("has a quote that is not closed", kQuoteHint);
      if (!in_row_) end_row();
    }
    if (in_row_) refuse("has a quote that is not closed", kQuoteHint);
  }

 private:
  static constexpr char kQuoteHint[] =
      "A field that starts with \" must end with one, and a \" inside it is written twice.";

  [[noreturn]] void refuse(const char* problem, const char* hint) const {
    throw Failure(concat("line ", row_.line, " ", problem), hint);
  }

  void feed(std::string_view line) {
    in_row_ = true;
    auto on_field = [](void* data, size_t size, void* self) {
      static_cast<SheetParser*>(self)->add_cell(static_cast<const char*>(data), size);
    };
    auto on_row_end = [](int, void* self) { static_cast<SheetParser*>(self)->in_row_ = false; };
    if (csv_parse(parser_.get(), line.data(), line.size(), on_field, on_row_end, this) <
        line.size())
      throw std::bad_alloc();
  }

  void add_cell(const char* data, size_t size) {
    if (data == nullptr && separator_ == ' ') return;  // several spaces are one separator
    std::string_view cell = without_text_marks(trim({data, size}));
    field_too_long_ |= size > Sheet::kMaxFieldBytes;
    sheet_.cells_ += cell;
    sheet_.cell_starts_.push_back(static_cast<uint32_t>(sheet_.cells_.size()));
    row_.width++;
    row_.filled += !cell.empty();
  }

  void end_row() {
    if (row_.filled > 0) sheet_.rows.push_back(row_);
    row_ = {0, row_.first_cell + row_.width, 0, 0, row_.filled == 0};
  }

  Sheet& sheet_;
  char separator_;
  CsvParser parser_;
  Sheet::Row row_ = {};
  uint32_t line_ = 1;
  bool in_row_ = false, field_too_long_ = false;
};

Sheet::Sheet(std::string_view text, char separator, size_t max_rows) {
  try {
    SheetParser(*this, separator).parse(text, max_rows);
  } catch (const Failure& malformed) {
    failure = malformed;
  }
}

std::string_view Sheet::cell(const Row& row, size_t column) const {
  if (column >= row.width) return {};
  const uint32_t* start = &cell_starts_[row.first_cell + column];
  return std::string_view(cells_).substr(start[0], start[1] - start[0]);
}

std::string_view Sheet::first_filled(const Row& row) const {
  size_t column = 0;
  while (cell(row, column).empty()) column++;
  return cell(row, column);
}

std::string Sheet::show(const Row& row) const {
  Strings filled;
  for (size_t column = 0; column < row.width; column++)
    if (!cell(row, column).empty()) filled.emplace_back(cell(row, column));
  return excerpt(join(filled, " | "));
}

}  // namespace importer
