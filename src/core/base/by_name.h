#pragma once

#include <span>
#include <string_view>

#include "core/base/error.h"

namespace roadknn {

// The row of a table of algorithms that has this name. Callers deal with "auto" themselves.
template <class Algorithm>
const Algorithm& by_name(std::span<const Algorithm> table, std::string_view name) {
  std::string known = "auto";
  for (const Algorithm& algorithm : table) {
    if (name == algorithm.name) return algorithm;
    known.append(", ").append(algorithm.name);
  }
  throw Error(Fault::bad_argument, "unknown algorithm \"" + std::string(name) + "\"",
              "This function takes: " + known + ".");
}

}  // namespace roadknn
