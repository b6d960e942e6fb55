#include "importer/osm/units.h"

#include "importer/base/text.h"

namespace importer {
namespace {

// Adds up numbers that are each followed by one of the units, as in 6'6" or 1H30M.
std::optional<double> sum_of_units(std::string_view text, const NamedNumbers& units) {
  double sum = 0;
  for (bool feet = false; !text.empty();) {
    std::optional<double> number = take_number(text);
    std::string_view name = text.substr(0, text.find_first_of("0123456789"));
    text.remove_prefix(name.size());
    auto unit = units.find(feet && name.empty() ? "in" : trim(name));
    if (!number || unit == units.end()) return std::nullopt;
    sum += *number * unit->second;
    feet = unit->first == "'";
  }
  return sum > 0 ? std::optional(sum) : std::nullopt;
}

template <class Parse>
std::optional<double> lowest_of_list(std::string_view list, Parse parse) {
  std::optional<double> lowest;
  for (std::string_view value : split(list, ';'))
    if (std::optional<double> number = parse(value); number && (!lowest || *number < *lowest))
      lowest = number;
  return lowest;
}

std::optional<double> parse_quantity(std::string_view list, const NamedNumbers& units) {
  return lowest_of_list(list, [&](std::string_view value) {
    std::string text(value);
    std::replace(text.begin(), text.end(), ',', '.');
    return sum_of_units(text, units);
  });
}

}  // namespace

std::optional<double> parse_kmh(std::string_view list, const NamedNumbers& names) {
  static const NamedNumbers kUnits = {{"", 1},    {"km/h", 1},       {"kmh", 1},
                                      {"kph", 1}, {"mph", 1.609344}, {"knots", 1.852}};
  return lowest_of_list(list, [&](std::string_view value) -> std::optional<double> {
    std::string_view kind = value.substr(value.rfind(':') + 1);
    for (std::string_view name : {value, kind})
      if (auto found = names.find(name); found != names.end()) return found->second;
    if (kind.starts_with("zone")) kind.remove_prefix(4);
    return sum_of_units(kind, kUnits);
  });
}

std::optional<double> parse_metres(std::string_view value) {
  static const NamedNumbers kUnits = {{"", 1},       {"m", 1},       {"cm", 0.01},  {"ft", 0.3048},
                                      {"'", 0.3048}, {"in", 0.0254}, {"\"", 0.0254}};
  return parse_quantity(value, kUnits);
}

std::optional<double> parse_tonnes(std::string_view value) {
  static const NamedNumbers kUnits = {{"", 1},
                                      {"t", 1},
                                      {"T", 1},
                                      {"kg", 0.001},
                                      {"st", 0.907185},
                                      {"lt", 1.016047},
                                      {"lbs", 0.00045359237}};
  return parse_quantity(value, kUnits);
}

std::optional<double> parse_seconds(std::string_view value) {
  static const NamedNumbers kUnits = {{"", 60},    {"min", 60}, {"h", 3600},  {"M", 60},
                                      {"H", 3600}, {"S", 1},    {"D", 86400}, {"DT", 86400}};
  if (value.starts_with('P')) value.remove_prefix(value.starts_with("PT") ? 2 : 1);
  if (!contains(value, ':')) return sum_of_units(value, kUnits);

  std::vector<std::string_view> parts = split(value, ':');
  if (parts.size() > 3) return std::nullopt;
  std::string spelt;
  for (size_t i = 0; i < parts.size(); i++) spelt.append(parts[i]) += "HMS"[i];
  return sum_of_units(spelt, kUnits);
}

}  // namespace importer
