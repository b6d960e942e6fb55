// What an administrator does to roadknn's own tables, to PostGIS and to the server changes no
// answer.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>

#include "test/cluster/support/server.h"
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

class Maintenance : public Town {
 protected:
  // After `command`, connections that were open before can write and register, and see changes.
  void expect_harmless(const Text& command) {
    SCOPED_TRACE(command);
    checked(db);
    checked(other);
    Connection(address()).run(command);
    expect_seen("UPDATE roads SET cost = cost + 1 WHERE id < 99");
    EXPECT_EQ(rows_scanned(other, "roads"), 0);
    db.run("SELECT roadknn_register_network('roads', 'spare'); SELECT roadknn_unregister('spare')");
    EXPECT_EQ(db.take_warnings() + other.take_warnings(), "");
  }
};

TEST_F(Maintenance, AWriteDuringReindexConcurrently) {
  db.run(R"(CREATE TABLE path AS SELECT n AS id, n AS source, n + 1 AS target, 1 AS cost
                FROM generate_series(1, 9) n;
            SELECT roadknn_register_network('path'))");
  const Text ask = "SELECT network_cost('path', 1, 10)";
  EXPECT_EQ(other.run(ask), "9");

  Connection old(address());
  Connection administrator(address());
  old.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT");
  administrator.send("REINDEX TABLE CONCURRENTLY roadknn_changes");
  await(db, "SELECT phase = 'waiting for old snapshots' FROM pg_stat_progress_create_index");
  db.run("UPDATE path SET cost = 100 WHERE id = 5");
  old.run("COMMIT");
  administrator.receive();

  EXPECT_EQ(Connection(address()).run(ask), "108");
  EXPECT_EQ(other.run(ask), "108");
  EXPECT_EQ(db.run("UPDATE path SET cost = 200 WHERE id = 5;" + ask), "208");
}

TEST_F(Maintenance, OfOurTables) {
  for (const Text table : {"roadknn_changes", "roadknn_registrations", "roadknn_orders"}) {
    expect_harmless("REINDEX TABLE CONCURRENTLY " + table);
    expect_harmless("CLUSTER " + table + " USING " + table + "_pkey");
    expect_harmless("ALTER INDEX " + table + "_pkey RENAME TO " + table + "_key");
    expect_harmless("CREATE SCHEMA IF NOT EXISTS aside; ALTER TABLE " + table +
                    " SET SCHEMA aside");
  }
  expect_harmless("VACUUM FULL aside.roadknn_changes, pg_trigger");
  expect_harmless("ALTER FUNCTION roadknn_track SET SCHEMA aside");
}

TEST_F(Maintenance, AddedIndexesGetEveryRow) {
  expect_harmless(R"(CREATE EXTENSION amcheck;
                     CREATE INDEX added_1 ON roadknn_changes (id);
                     CREATE INDEX added_2 ON roadknn_changes ((id % 7)) WHERE id > 50;
                     CREATE INDEX added_3 ON roadknn_registrations (lower(name));
                     CREATE INDEX added_4 ON roadknn_orders (length(vertices)))");
  db.run("SELECT roadknn_register_network('roads', 'spare')");
  EXPECT_EQ(db.failure("SELECT bt_index_check(('added_' || n)::regclass, heapallindexed => true) "
                       "FROM generate_series(1, 4) n"),
            "");
}

TEST_F(Maintenance, ALogWithoutItsKeyIsNotRead) {
  checked(other);
  db.run("ALTER TABLE roadknn_changes DROP CONSTRAINT roadknn_changes_pkey");
  expect_seen("UPDATE roads SET cost = 1 WHERE id < 99");
  expect_harmless("ALTER TABLE roadknn_changes ADD PRIMARY KEY (source, xid, number)");
}

TEST_F(Maintenance, TheLogIsEmptiedByHand) {
  expect_seen("UPDATE roads SET cost = 1 WHERE id < 99; DELETE FROM roadknn_changes");
  const Text before = checked(other);
  db.run("DELETE FROM shops WHERE id = 1");
  db.run("DELETE FROM roadknn_changes");
  EXPECT_NE(checked(other), before);
}

TEST_F(Maintenance, ReindexDoesNotDeadlockWithAReaderThatWritesNext) {
  db.run("UPDATE roads SET cost = 1 WHERE id = 0");
  checked(other);
  db.run("UPDATE roads SET cost = 2 WHERE id = 0");
  other.run("BEGIN; SELECT answers('roads', 'shops')");
  EXPECT_EQ(db.failure("SET lock_timeout = '1s'; REINDEX INDEX roadknn_changes_pkey"), "");
  other.run("UPDATE roads SET cost = 3 WHERE id = 0; COMMIT");
}

// As PostGIS's manual moves it.
TEST_F(Maintenance, PostgisMovesToAnotherSchema) {
  db.run(R"(CREATE TABLE street AS
                SELECT 1 AS id, 8 AS cost, 'SRID=3857;LINESTRING(0 0, 400 0)'::geometry AS geom;
            CREATE TABLE kiosk AS SELECT 7 AS id, ST_Point(100, 0, 3857) AS geom;
            SELECT roadknn_register_network('street'), roadknn_register_pois('kiosk'))");
  const Text ask = "SELECT round(cost) FROM knn_network('street', 'kiosk', 'SRID=3857;POINT(0 0)')";
  EXPECT_EQ(other.run(ask), "2");
  db.run(
      R"(CREATE SCHEMA gis; UPDATE pg_extension SET extrelocatable = true WHERE extname = 'postgis';
            ALTER EXTENSION postgis SET SCHEMA gis; UPDATE street SET cost = 16)");
  EXPECT_EQ(other.run(ask), "4");
  db.run(R"(ALTER INDEX gis.spatial_ref_sys_pkey RENAME TO srids;
            ALTER SCHEMA gis RENAME TO maps; UPDATE street SET cost = 32)");
  EXPECT_EQ(other.run(ask), "8");
}

TEST_F(Maintenance, PostgisIsUpdated) {
  expect_harmless(R"(UPDATE pg_extension SET extversion = 'ANY' WHERE extname = 'postgis';
                     ALTER EXTENSION postgis UPDATE)");
  expect_seen("UPDATE shops SET geom = ST_Expand(crossing(id), 0.5)");
}

TEST_F(Maintenance, AnAttributeOfATypedTableIsRenamed) {
  db.run(
      R"(CREATE TYPE road AS (id integer, source integer, target integer, cost float8, toll float8);
            CREATE TABLE typed OF road; INSERT INTO typed VALUES (1, 1, 2, 5, 70);
            SELECT roadknn_register_network('typed');
            ALTER TYPE road RENAME ATTRIBUTE cost TO seconds CASCADE;
            ALTER TYPE road RENAME ATTRIBUTE toll TO cost CASCADE)");
  EXPECT_EQ(other.run("SELECT network_cost('typed', 1, 2)"), "5");
  db.run("UPDATE typed SET seconds = 6");
  EXPECT_EQ(other.run("SELECT network_cost('typed', 1, 2)"), "6");
  EXPECT_EQ(other.take_warnings(), "");
}

// The lock table grows in steps of some kilobytes, so what it leaves over depends on the settings.
// This tries max_connections from 200 up, until too little is left for roadknn.
void exhaust_shared_memory(const Server& server) {
  for (int connections = 200; connections < 240; ++connections) {
    server.pg_ctl("restart -o '-c max_connections=" + std::to_string(connections) + "'");
    Connection db(server.address());
    EXPECT_EQ(
        db.failure("SELECT count(pg_advisory_xact_lock(n)) FROM generate_series(1, 500000) n"),
        "53200");
    if (db.number("SELECT size FROM pg_shmem_allocations WHERE name IS NULL") < 1500) return;
  }
  throw std::runtime_error("the lock table always left room");
}

TEST_F(Maintenance, AfterTheLockTableHasOverflowed) {
  const Text expected = checked(db);
  const Server server(Server::copy);
  exhaust_shared_memory(server);
  Connection first(server.address());
  Connection second(server.address());

  EXPECT_EQ(checked(first), expected);
  second.run(
      "UPDATE roads SET cost = 1; DROP TABLE drivers; SELECT roadknn_register_pois('shops')");
  EXPECT_NE(checked(first), expected);
  EXPECT_EQ(rows_scanned(first, "roads"), 0);
  EXPECT_EQ(first.number("SELECT count(*) FROM roadknn_cache WHERE shared"), 0);
  const Text warnings = first.take_warnings();
  EXPECT_NE(warnings.find("no shared memory to spare"), Text::npos) << warnings;
  EXPECT_EQ(warnings.rfind("WARNING"), 0U) << warnings;
}

// The shared memory segments that a backend has mapped.
std::set<Text> segments_of(const Connection& connection) {
  std::set<Text> segments;
  std::ifstream maps("/proc/" + connection.pid() + "/maps");
  for (Text word; maps >> word;)
    if (word.starts_with("/dev/shm/PostgreSQL.")) segments.insert(word);
  return segments;
}

TEST_F(Maintenance, AnIdleConnectionGivesUpReplacedVersions) {
  const Text ask = "SELECT answers('roads', 'shops', 'hierarchy')";
  const Text before = other.run(ask);
  EXPECT_EQ(other.failure("SELECT 1 / 0"), "22012") << "an error stops all timers";
  db.run("DELETE FROM roads WHERE id % 9 = 0");
  db.run(ask);

  std::set<Text> replaced = segments_of(other);
  std::erase_if(replaced, [&](const Text& segment) { return segments_of(db).contains(segment); });
  EXPECT_GE(replaced.size(), 4U);
  await("the old segments to go", [&] {
    return std::ranges::none_of(segments_of(other),
                                [&](const Text& segment) { return replaced.contains(segment); });
  });
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
  EXPECT_NE(checked(other), before);
}

// A segment of more than 16 MB is extended in steps, and some of the timeouts fall between those.
TEST_F(Maintenance, LargePartsAreSharedAndLeaveNoSegmentBehind) {
  const Text before = checked(other);
  std::set<Text> used;
  {
    Connection builder(address());
    Connection reader(address());
    builder.run("UPDATE roads SET geom = ST_Segmentize(geom, 0.001)");
    Text failure = "57014";
    for (int milliseconds = 5; failure == "57014"; milliseconds += 2 + milliseconds / 20)
      failure = builder.failure("SET statement_timeout = " + std::to_string(milliseconds) +
                                "; SELECT roadknn_warm('roads', 'shops')");
    ASSERT_EQ(failure, "");
    EXPECT_EQ(reader.run("SELECT answers('roads', 'shops')"), before);
    EXPECT_EQ(rows_scanned(reader, "roads"), 0);

    used = segments_of(builder);
    std::erase_if(used, [](const Text& file) {
      return !std::filesystem::exists(file) || std::filesystem::file_size(file) < 16 << 20;
    });
    EXPECT_EQ(used.size(), 2U);
    EXPECT_EQ(reader.number("SELECT count(*) FROM roadknn_cache WHERE shared AND bytes > 16 << 20"),
              2);
    reader.run("SELECT roadknn_unregister('roads')");
  }
  await("the segments to go", [&] {
    return std::ranges::none_of(used,
                                [](const Text& file) { return std::filesystem::exists(file); });
  });
}

}  // namespace
}  // namespace cluster
