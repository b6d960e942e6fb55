#pragma once

#include "importer/base/options.h"

namespace importer {

// `roadknn-import points`. Gives the summary of what was kept and skipped.
std::string import_points(const Options& options);

}  // namespace importer
