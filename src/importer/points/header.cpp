#include "importer/points/header.h"

#include <map>
#include <span>

#include "importer/points/numbers.h"

namespace importer {
namespace {

constexpr size_t kSampleRows = 200;

// What headings call the two coordinates, as plain_name gives them.
struct AxisNames {
  std::string_view x, y;
};
constexpr AxisNames kDegreeNames = {
    "lon lng long longitude longitud longitudine längengrad laengengrad lengtegraad долгота 経度 "
    "经度",
    "lat latitude latitud latitudine breitengrad breedtegraad широта 緯度 纬度"};
constexpr AxisNames kPlaneNames = {"x xcoord coordx easting eastings rechtswert",
                                   "y ycoord coordy northing northings hochwert"};

// The columns that have one of the names: as their whole heading, or as a word of it, as in
// "stop_lon" and "Longitude (WGS 84)".
std::vector<size_t> columns_named(const Strings& headings, std::string_view names, bool whole) {
  std::vector<std::string_view> wanted = split(names, ' ');
  std::vector<size_t> columns;
  for (size_t column = 0; column < headings.size(); column++) {
    std::vector<std::string_view> words = split(headings[column], '_');
    if ((words.size() == 1 || !whole) && std::ranges::find_first_of(words, wanted) != words.end())
      columns.push_back(column);
  }
  return columns;
}

// The column that --x or --y gives by its number.
std::optional<size_t> column_number(const std::string& flag) {
  if (flag.empty() || flag.size() > 6 || flag.find_first_not_of("0123456789") != flag.npos)
    return std::nullopt;
  if (std::stoul(flag) == 0) throw Failure("--x and --y count columns from 1");
  return std::stoul(flag) - 1;
}

std::vector<size_t> columns_given(const Strings& headings, const std::string& flag) {
  if (std::optional<size_t> number = column_number(flag)) return {*number};
  std::vector<size_t> columns;
  for (size_t column = 0; column < headings.size(); column++)
    if (headings[column] == plain_name(flag)) columns.push_back(column);
  return columns;
}

struct Candidates {
  std::vector<size_t> x, y;
  bool found() const { return !x.empty() && !y.empty() && x != y; }
};

// The columns that would hold the coordinates if this row were the header.
Candidates coordinate_columns(const Sheet& sheet, const Sheet::Row& row, const Options& options,
                              bool projected) {
  Strings headings;
  for (size_t column = 0; column < row.width; column++)
    headings.push_back(plain_name(clip(sheet.cell(row, column), 200)));
  if (!options.x.empty())
    return {columns_given(headings, options.x), columns_given(headings, options.y)};
  for (bool plane : {projected, !projected}) {
    const AxisNames& names = plane ? kPlaneNames : kDegreeNames;
    for (bool whole : {true, false}) {
      Candidates columns = {columns_named(headings, names.x, whole),
                            columns_named(headings, names.y, whole)};
      if (columns.found()) return columns;
    }
  }
  return {};
}

size_t count_numbers(const Sheet& sheet, const Sheet::Row& row) {
  size_t numbers = 0;
  for (size_t column = 0; column < row.width; column++)
    numbers += parse_coordinate(sheet.cell(row, column)).has_value();
  return numbers;
}

// Whether the separator brings out a header, how many rows it gives two numbers, and how many it
// gives the same width. Counting separators would not do: "7,5;46,1" has more commas.
std::tuple<bool, size_t, size_t> separator_fit(std::string_view text, char separator,
                                               const Options& options) {
  Sheet sample(text.substr(0, Sheet::kMaxLineBytes), separator, kSampleRows);
  bool has_header = false;
  size_t with_numbers = 0, alike = 0;
  std::map<size_t, size_t> rows_of_width;
  for (const Sheet::Row& row : sample.rows) {
    if (row.width < 2) continue;
    if (count_numbers(sample, row) >= 2)
      with_numbers++;
    else if (!column_number(options.x) && coordinate_columns(sample, row, options, false).found())
      has_header = true;
    alike = std::max(alike, ++rows_of_width[row.width]);
  }
  return {has_header, with_numbers, alike};
}

char detect_separator(std::string_view text, const Options& options) {
  auto fit = [&](char separator) { return separator_fit(text, separator, options); };
  char best = std::ranges::max(std::string_view("\t;|,"), {}, fit);
  auto [has_header, with_numbers, alike] = fit(best);
  if (has_header || with_numbers > 0) return best;
  // These are common inside values, so they are tried only now.
  char rare = std::ranges::max(std::string_view(":^~ "), {}, fit);
  return std::get<1>(fit(rare)) > alike / 2 ? rare : best;
}

// Blanks Excel's first line "sep=;", and gives the separator that it names, or 0.
char take_sep_line(std::string& text) {
  size_t start = text.starts_with('"'), end = std::min(text.find('\n'), text.size());
  if (end < start + 5 || plain_name(text.substr(start, 3)) != "sep" || text[start + 3] != '=')
    return 0;
  char separator = text[start + 4];
  text.erase(0, end);
  return separator;
}

// With columns given by number, a header is a row that has words in both, above any coordinates.
Header header_by_numbers(const Sheet& sheet, Header header, bool no_header) {
  for (size_t i = 0; !no_header && i < sheet.rows.size(); i++) {
    auto is_word = [&](size_t column) {
      std::string_view cell = sheet.cell(sheet.rows[i], column);
      return !is_missing(cell) && !parse_coordinate(cell);
    };
    if (has_coordinates(sheet, sheet.rows[i], header)) return header;
    if (is_word(header.x) && is_word(header.y)) header.row = i;
  }
  if (no_header) return header;
  throw Failure(concat("no row has numbers in columns ", header.x + 1, " and ", header.y + 1),
                "Check --x and --y. The first row is " + sheet.show(sheet.rows[0]) + ".");
}

[[noreturn]] void explain_missing_header(const Sheet& sheet, const Options& options) {
  std::span<const Sheet::Row> sample(sheet.rows.data(), std::min(sheet.rows.size(), kSampleRows));
  uint32_t most = std::ranges::max(sample, {}, &Sheet::Row::filled).filled;
  const Sheet::Row& first =
      *std::ranges::find_if(sample, [&](const Sheet::Row& row) { return row.filled > most / 2; });
  if (count_numbers(sheet, first) >= 2)
    throw Failure(concat("there is no header: line ", first.line, " is ", sheet.show(first)),
                  "Give the columns of longitude and latitude by number, as in --x 2 --y 3.");
  std::string header = concat("line ", first.line, ", ", sheet.show(first));
  if (!options.x.empty())
    throw Failure(concat("no row has both headings ", excerpt(options.x), " and ",
                         excerpt(options.y), "; the header seems to be ", header),
                  "Check --x and --y. They also take the columns' numbers, from 1.");
  throw Failure("cannot tell which columns hold the coordinates; the header seems to be " + header,
                most < 2
                    ? "If the line has several columns, name what divides them with --separator."
                    : "Name the columns of longitude and latitude with --x and --y.");
}

}  // namespace

Sheet parse_sheet(std::string text, const Options& options) {
  char separator = take_sep_line(text);
  if (options.separator == "tab" || options.separator == "\\t")
    separator = '\t';
  else if (options.separator.size() == 1)
    separator = options.separator[0];
  else if (!options.separator.empty())
    throw Failure("--separator takes one ASCII character, or the word tab");

  Sheet sheet(text, separator != 0 ? separator : detect_separator(text, options));
  if (sheet.failure) throw *sheet.failure;
  if (sheet.rows.empty()) throw Failure(options.file + " is empty");
  return sheet;
}

bool has_coordinates(const Sheet& sheet, const Sheet::Row& row, const Header& header) {
  return parse_coordinate(sheet.cell(row, header.x)) && parse_coordinate(sheet.cell(row, header.y));
}

Header find_header(const Sheet& sheet, const Options& options, bool projected) {
  if (options.x.empty() != options.y.empty()) throw Failure("--x and --y go together");
  if (!options.x.empty() && plain_name(options.x) == plain_name(options.y))
    throw Failure("--x and --y name the same column");
  std::optional<size_t> x = column_number(options.x), y = column_number(options.y);
  if (x && y) return header_by_numbers(sheet, {{}, *x, *y}, options.no_header);
  if (options.no_header)
    throw Failure("--no-header needs the columns of longitude and latitude by number",
                  "For example: --x 2 --y 3");

  // A title may mention both names too, so it is the last such row above the first coordinates.
  Header header;
  Candidates columns;
  bool located = false;
  for (size_t i = 0; i < sheet.rows.size() && !located; i++) {
    located = header.row && has_coordinates(sheet, sheet.rows[i], header);
    if (located || i >= kSampleRows) continue;
    if (Candidates next = coordinate_columns(sheet, sheet.rows[i], options, projected);
        next.found())
      columns = next, header = {i, next.x[0], next.y[0]};
  }
  if (!header.row || (!located && count_numbers(sheet, sheet.rows[*header.row]) >= 2))
    explain_missing_header(sheet, options);

  for (const std::vector<size_t>& axis : {columns.x, columns.y})
    if (axis.size() > 1)
      throw Failure(concat("columns ", axis[0] + 1, " and ", axis[1] + 1, ", ",
                           excerpt(sheet.cell(sheet.rows[*header.row], axis[0])), " and ",
                           excerpt(sheet.cell(sheet.rows[*header.row], axis[1])),
                           ", could both be the same coordinate"),
                    "Choose with --x and --y, by name or by number.");
  return header;
}

}  // namespace importer
