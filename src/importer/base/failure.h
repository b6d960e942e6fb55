#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace importer {

// The parts, as a stream would print them one after another.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

// Ends an import. The message names the thing and the cause, and the hint names the way out.
struct Failure : std::runtime_error {
  explicit Failure(const std::string& message, std::string way_out = "")
      : std::runtime_error(message), hint(std::move(way_out)) {}
  std::string hint;
};

}  // namespace importer
