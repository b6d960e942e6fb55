#include "test/cluster/support/town.h"

#include "test/cluster/support/server.h"

namespace cluster {

Text main_host() {
  const char* host = getenv("PGHOST");
  const char* stage = getenv("ROADKNN_STAGE");
  if (host == nullptr || stage == nullptr || stage != host + Text("/stage"))
    throw std::runtime_error("run this as: scripts/test cluster");
  return host;
}

Text address(const Text& database) { return "host=" + main_host() + " dbname=" + database; }

void create_database(const Text& name, const Text& from) {
  Connection server(address("postgres"));
  server.run("DROP DATABASE IF EXISTS " + name + " WITH (FORCE)");
  server.run("CREATE DATABASE " + name + " STRATEGY file_copy TEMPLATE " + from);
}

Town::NewDatabase::NewDatabase() {
  static bool has_template = false;
  if (!has_template) {
    create_database("town_template", "template0");
    shell("psql -Xq -v ON_ERROR_STOP=1 -d town_template -f test/cluster/support/town.sql");
    has_template = true;
  }
  create_database("town", "town_template");
}

long Town::rows_scanned(Connection& connection, const Text& table) const {
  return connection.number("SELECT rows_scanned('" + table + "', $$SELECT answers(" + sources +
                           ")$$)");
}

void Town::expect_seen(const Text& sql) {
  SCOPED_TRACE(sql);
  const Text before = checked(other);
  EXPECT_EQ(checked(db), before);
  db.run("BEGIN; " + sql);
  const Text after = checked(db);
  EXPECT_NE(after, before);
  db.run("COMMIT");
  EXPECT_EQ(checked(other), after);
  EXPECT_EQ(checked(db), after);
  Connection newcomer(address());
  EXPECT_EQ(checked(newcomer), after);
}

long Town::builds(Connection& connection, const Text& part) {
  return connection.number(
      "SELECT coalesce(sum(builds), 0) FROM roadknn_cache WHERE shared AND part = '" + part + "'");
}

}  // namespace cluster
