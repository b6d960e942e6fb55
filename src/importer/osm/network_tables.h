#pragma once

#include "importer/osm/turns.h"

namespace importer {

// One profile's two tables: its edges, and the turns that are forbidden on them.
class NetworkTables {
 public:
  NetworkTables(Database& database, const std::string& schema, const Profile& profile,
                bool replace);

  void write(const Roads& roads, const NodeTable& nodes, const Streets& streets,
             const Turns& turns);

  // Gives false if it left a registration from before the import as it was.
  bool register_network(size_t largest_part);

  Table edge_table, turn_table;

 private:
  const Profile& profile_;
};

}  // namespace importer
