#pragma once

#include "importer/base/options.h"

namespace importer {

// `roadknn-import osm`. Gives the summary of what was kept and skipped.
std::string import_osm(const Options& options);

}  // namespace importer
