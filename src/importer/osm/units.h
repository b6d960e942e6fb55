// OpenStreetMap's spellings of quantities. Each function gives nothing for a value that is no
// quantity, such as "signals" or "default", and the lowest of a list like "50;30".
#pragma once

#include "importer/osm/tag_patterns.h"

namespace importer {

// "50", "30 mph", "DE:zone30", or one of the names: "DE:rural" if that is there, or else "rural".
std::optional<double> parse_kmh(std::string_view value, const NamedNumbers& names);

// "3.5", "3,5 m", "12 ft" or 6'6".
std::optional<double> parse_metres(std::string_view value);

// "7.5", "7.5 t", "3500 kg" or "10000 lbs".
std::optional<double> parse_tonnes(std::string_view value);

// "20" (minutes), "1:30" (hours and minutes), "1:30:15" or "PT1H30M".
std::optional<double> parse_seconds(std::string_view value);

}  // namespace importer
