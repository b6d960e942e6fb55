#pragma once

#include "importer/base/database.h"

namespace importer {

// The command line. Text is empty where its flag was not given.
struct Options {
  std::string file, schema;
  bool replace = false;
  ConnectionOptions connection;

  // roadknn-import osm
  Strings profiles, pois;

  // roadknn-import points
  std::string table, x, y, srid, encoding, separator, decimal;
  bool no_header = false;
};

}  // namespace importer
