#include "importer/points/coordinates.h"

#include <cmath>
#include <functional>

#include "importer/base/progress.h"

namespace importer {
namespace {

using Pair = Coordinates::Pair;

// The column as --x or --y would take it.
std::string as_flag(const Records& records, size_t column) {
  std::string name = plain_name(records.heading(column));
  return name.empty() ? std::to_string(column + 1) : name;
}

std::string axis_flags(const Records& records, bool swapped) {
  const Header& header = records.header;
  return concat("--x ", as_flag(records, swapped ? header.y : header.x), " --y ",
                as_flag(records, swapped ? header.x : header.y));
}

std::string show_pair(const Records& records, size_t record) {
  const Header& header = records.header;
  return concat("line ", records.line(record), " has ", as_flag(records, header.x), " ",
                excerpt(records.cell(record, header.x)), " and ", as_flag(records, header.y), " ",
                excerpt(records.cell(record, header.y)));
}

// Degrees are too small to have thousands, so any mark in them is a decimal one. In metres, 155,000
// may be either.
std::optional<Decimal> mark_of_coordinates(const Records& records, bool projected) {
  bool point = true, comma = true;
  std::optional<size_t> marked;
  for (size_t record = 0; record < records.size(); record++) {
    for (size_t column : {records.header.x, records.header.y}) {
      std::string_view cell = records.cell(record, column);
      if (cell.find_first_of(".,") == cell.npos || !parse_coordinate(cell)) continue;
      if (!marked) marked = record;
      point &= projected ? plain_number(cell, Decimal::kPoint).has_value() : !contains(cell, ',');
      comma &= projected ? plain_number(cell, Decimal::kComma).has_value() : !contains(cell, '.');
    }
  }
  if (marked && point && comma)
    throw Failure(show_pair(records, *marked) + ", where the mark may be for decimals or thousands",
                  "Name the decimal mark with --decimal point or --decimal comma.");
  if (point == comma) return std::nullopt;
  return point ? Decimal::kPoint : Decimal::kComma;
}

bool fits_degrees(double lon, double lat) { return std::abs(lon) <= 180 && std::abs(lat) <= 90; }

void check_range(const Records& records, const std::vector<Pair>& pairs, const Options& options,
                 const ReferenceSystem& system) {
  size_t located = 0, fit = 0, fit_swapped = 0;
  std::optional<size_t> outside;
  for (size_t record = 0; record < pairs.size(); record++) {
    if (!pairs[record].complete()) continue;
    double x = *pairs[record].x, y = *pairs[record].y;
    located++, fit += fits_degrees(x, y), fit_swapped += fits_degrees(y, x);
    if (!outside && !fits_degrees(x, y)) outside = record;
  }
  if (located == 0) throw Failure("no row has both coordinates: " + show_pair(records, 0));
  if (system.projected && !outside && options.x.empty())
    throw Failure(concat("the coordinates look like degrees, but SRID ", system.srid, " has none"),
                  "--srid says what the file holds. Leave it out, or confirm it with " +
                      axis_flags(records, false) + ".");
  if (system.projected || !outside) return;

  std::string example = show_pair(records, *outside);
  if (fit_swapped == located && fit * 2 <= located)
    throw Failure("longitude and latitude seem to be swapped: " + example,
                  "If they are, add " + axis_flags(records, true) + ".");
  if (fit * 2 <= located)
    throw Failure("the coordinates are not degrees, and may be projected: " + example,
                  "Give their EPSG code with --srid, such as --srid 27700 for the British grid.");
  throw Failure(
      example + ", which is no place on Earth",
      "Correct that line. If the columns are swapped, add " + axis_flags(records, true) + ".");
}

void check_hemispheres(const Records& records, const std::vector<Pair>& pairs) {
  for (size_t record = 0; record < pairs.size(); record++)
    if (pairs[record].complete() &&
        (has_hemisphere(records.cell(record, records.header.x), "NSns") ||
         has_hemisphere(records.cell(record, records.header.y), "EWew")))
      throw Failure(
          "longitude and latitude seem to be swapped: " + show_pair(records, record),
          "Correct that line. If all are swapped, add " + axis_flags(records, true) + ".");
}

void warn_of_rows(const Records& records, const std::vector<Pair>& pairs, const std::string& what,
                  const std::function<bool(const Pair&)>& is_odd) {
  auto first = std::ranges::find_if(pairs, is_odd);
  if (first != pairs.end())
    warn(concat(count_of(std::ranges::count_if(pairs, is_odd), "row"), " ", what,
                "; the first is on line ", records.line(first - pairs.begin())));
}

void warn_of_gaps(const Records& records, const std::vector<Pair>& pairs) {
  warn_of_rows(records, pairs, "without coordinates got a NULL geom",
               [](const Pair& pair) { return !pair.complete(); });
  warn_of_rows(records, pairs, "at 0, 0 may stand for an unknown place",
               [](const Pair& pair) { return pair.x == 0.0 && pair.y == 0.0; });
}

// The bounding box of a table's geometries in the given SRID, as four numbers; or no rows.
Database::Rows extent_of(Database& database, const std::string& table, const std::string& column,
                         uint32_t srid) {
  std::string geom = quote_name(column) + "::geometry";
  return database
      .attempt(concat(R"(
          SELECT ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)
          FROM (SELECT ST_Extent(g) AS extent, min(ST_SRID(g)) AS srid
                FROM (SELECT )",
                      geom, " AS g FROM ", table, R"( LIMIT 100000) sample) e,
               ST_Transform(ST_SetSRID(extent::geometry, srid), )",
                      srid, ") box WHERE box IS NOT NULL"))
      .value_or(Database::Rows());
}

}  // namespace

ReferenceSystem find_reference_system(Database& database, const Options& options) {
  if (options.srid.empty()) return {};
  std::string code = options.srid;
  if (plain_name(code).starts_with("epsg_")) code.erase(0, 5);
  Database::Rows rows = database.run(
      "SELECT srid, proj4text !~ '[+]proj=(longlat|latlong)' AND srtext !~ '^GEOG' "
      "FROM spatial_ref_sys WHERE srid::text = $1",
      {code});
  if (rows.empty())
    throw Failure("there is no SRID " + excerpt(options.srid) + " in spatial_ref_sys",
                  "--srid takes an EPSG code, such as 4326 or 25832.");
  return {static_cast<uint32_t>(std::stoul(rows[0][0])), rows[0][1] != "f"};
}

Coordinates read_coordinates(const Records& records, const Options& options,
                             std::optional<Decimal> mark, const ReferenceSystem& system) {
  Coordinates found;
  found.mark = mark ? mark : mark_of_coordinates(records, system.projected);
  auto read = [&](size_t record, size_t column) -> std::optional<double> {
    std::string_view cell = records.cell(record, column);
    if (is_missing(cell)) return std::nullopt;
    if (auto number = parse_coordinate(cell, system.projected ? found.mark : std::nullopt))
      return number;
    throw Failure(concat("line ", records.line(record), " has ", excerpt(cell), " in column ",
                         as_flag(records, column), ", which is not a coordinate"),
                  "Correct or empty that cell, or choose other columns with --x and --y.");
  };
  for (size_t record = 0; record < records.size(); record++)
    found.pairs.push_back({read(record, records.header.x), read(record, records.header.y)});
  check_hemispheres(records, found.pairs);
  check_range(records, found.pairs, options, system);
  warn_of_gaps(records, found.pairs);
  return found;
}

void check_against_networks(Database& database, const Records& records,
                            const Coordinates& coordinates, const ReferenceSystem& system) {
  auto networks = database.attempt(
      "SELECT DISTINCT relation::text, geom FROM roadknn_sources "
      "WHERE kind = 'network' AND geom IS NOT NULL ORDER BY 1");
  std::string fits_swapped;
  for (const Strings& network : networks.value_or(Database::Rows())) {
    for (const Strings& box : extent_of(database, network[0], network[1], system.srid)) {
      // About 50 km, since the box is of a sample of the roads.
      double margin = system.projected ? 50'000 : 0.5;
      double west = std::stod(box[0]) - margin, south = std::stod(box[1]) - margin;
      double east = std::stod(box[2]) + margin, north = std::stod(box[3]) + margin;
      auto inside = [&](double x, double y) {
        return x > west && x < east && y > south && y < north;
      };
      size_t located = 0, as_given = 0, swapped = 0;
      for (const Pair& pair : coordinates.pairs)
        if (pair.complete())
          located++, as_given += inside(*pair.x, *pair.y), swapped += inside(*pair.y, *pair.x);
      if (as_given > 0 && as_given * 10 >= swapped) {
        warn_of_rows(records, coordinates.pairs,
                     "would lie near the roads of " + network[0] + " only with x and y swapped",
                     [&](const Pair& pair) {
                       return pair.complete() && !inside(*pair.x, *pair.y) &&
                              inside(*pair.y, *pair.x);
                     });
        return;
      }
      if (swapped * 2 > located) fits_swapped = network[0];
    }
  }
  if (!fits_swapped.empty())
    throw Failure(
        "the coordinates seem to be swapped: only the other way round do the points lie "
        "near the roads of " +
            fits_swapped,
        concat("If they are, add ", axis_flags(records, true), ". If they are not, add ",
               axis_flags(records, false), "."));
}

}  // namespace importer
