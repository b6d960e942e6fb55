#pragma once

#include <string>

namespace importer {

// The text of a file, or of standard input for "-": in UTF-8, composed (NFC), with "\n" line ends.
// Without an `encoding` it is detected, and a warning says so where that is a guess.
std::string read_text(const std::string& path, const std::string& encoding);

}  // namespace importer
