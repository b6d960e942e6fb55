// The fixture of every test: a new database "town", as town.sql makes it, and checks of answers
// against the same call on plain queries, which no cache serves.
#pragma once

#include <gtest/gtest.h>

#include "test/cluster/support/connection.h"

namespace cluster {

// The socket directory of the server that scripts/test has started. Throws if there is none.
Text main_host();

Text address(const Text& database = "town");

// Makes the database anew, as a copy of another.
void create_database(const Text& name, const Text& from);

// The command that sets force_parallel_mode, or debug_parallel_query as it is from PostgreSQL 16.
inline Text force_parallel(const Text& value) {
  return "SELECT set_config(name, '" + value +
         "', false) FROM pg_settings "
         "WHERE name IN ('force_parallel_mode', 'debug_parallel_query');";
}

class Town : public testing::Test {
 protected:
  struct NewDatabase {
    NewDatabase();
  } database;
  Connection db{address()}, other{address()};

  // The arguments of checked() and answers() in town.sql, for the sources under test.
  Text sources = "'roads', 'shops'";

  // The registered sources' answers. Throws if the plain queries' are different.
  Text checked(Connection& connection) const {
    return connection.run("SELECT checked(" + sources + ")");
  }

  // The rows of `table` that a call reads by sequential scan: none if it is served from the cache.
  long rows_scanned(Connection& connection, const Text& table) const;

  // Runs `sql` on `db`. The answers must change: inside its transaction, then for another
  // connection that had the old ones, and for a new connection.
  void expect_seen(const Text& sql);

  // How often a part has been built, by roadknn_cache.
  static long builds(Connection& connection, const Text& part);
};

}  // namespace cluster
