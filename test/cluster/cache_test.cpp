// What is built and when, and how the cache stands up to cancels, crowds and want of memory.
#include <csignal>
#include <deque>
#include <fstream>

#include "test/cluster/support/server.h"
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

const Text ask = "SELECT answers('roads', 'shops', 'hierarchy')";
const Text shared_bytes = "SELECT coalesce(sum(bytes), 0) FROM roadknn_cache WHERE shared";

// A figure of a backend's memory, as the kernel counts it.
long kilobytes(const Connection& connection, const Text& field) {
  std::ifstream status("/proc/" + connection.pid() + "/status");
  for (Text word; status >> word;)
    if (long size = 0; word == field && status >> size) return size;
  throw std::runtime_error("no " + field + " for process " + connection.pid());
}

long private_kilobytes(const Connection& connection) { return kilobytes(connection, "RssAnon:"); }

// Stops a backend for as long as the object lives.
class Frozen {
 public:
  explicit Frozen(const Connection& connection) : pid_(std::stoi(connection.pid())) {
    kill(pid_, SIGSTOP);
  }
  ~Frozen() { kill(pid_, SIGCONT); }

 private:
  pid_t pid_;
};

class Cache : public Town {
 protected:
  // The parts that have to be built for two connections to answer after `sql`.
  Text rebuilt_by(const Text& sql) {
    db.run(ask +
           "; DROP TABLE IF EXISTS earlier; CREATE TEMP TABLE earlier AS TABLE roadknn_cache");
    db.run(sql);
    other.run(ask);
    db.run(ask);
    return db.run(R"(SELECT string_agg(part, ' ' ORDER BY part)
                     FROM roadknn_cache c LEFT JOIN earlier e USING (part)
                     WHERE c.builds IS DISTINCT FROM e.builds AND c.shared AND part = ANY (
                         '{topology, hierarchy, costs, metric, pois}'))");
  }

  // Makes `roads` large, and leaves it to the next call to build everything.
  void enlarge() { db.run("TRUNCATE roads; INSERT INTO roads SELECT * FROM grid(150)"); }

  void await_activity(const Connection& worker, const Text& activity) {
    await(other, "SELECT query LIKE '%roadknn: " + activity +
                     "%' FROM pg_stat_activity WHERE pid = " + worker.pid());
  }
};

TEST_F(Cache, BuildsOnlyWhatAChangeCallsFor) {
  EXPECT_EQ(rebuilt_by("UPDATE roads SET name = 'b'; UPDATE shops SET name = 'b'"), "");
  EXPECT_EQ(db.number("SELECT count(*) FROM roadknn_changes"), 0);
  EXPECT_EQ(rebuilt_by("BEGIN; DELETE FROM roads WHERE id = 9;" + ask + "; ROLLBACK"), "");
  EXPECT_EQ(rebuilt_by("VACUUM FULL roads"), "");
  EXPECT_EQ(rebuilt_by("UPDATE roads SET cost = 1 WHERE id < 50"), "costs metric");
  EXPECT_EQ(rebuilt_by("UPDATE roads SET cost = -1 WHERE id = 9"), "costs metric");
  EXPECT_EQ(rebuilt_by("DELETE FROM roads WHERE id = 9"), "costs hierarchy metric");
  EXPECT_EQ(rebuilt_by("DELETE FROM roads WHERE id % 2 = 0"), "costs hierarchy metric topology");
}

TEST_F(Cache, WarmsWhatTheSameStatementRegisters) {
  db.run("CREATE TABLE stalls AS TABLE shops");
  db.run("SELECT roadknn_register_pois('stalls'), roadknn_warm('roads', 'stalls')");
  EXPECT_EQ(
      other.run("SELECT shared FROM roadknn_cache WHERE pois = 'stalls' AND part = 'answers'"),
      "t");
}

TEST_F(Cache, PatchesPoisThatMove) {
  const Text nearest = "SELECT poi_id FROM knn_network('roads', 'shops', 5)";
  EXPECT_NE(other.run(nearest), "1");
  const long before = builds(db, "pois") + builds(db, "placement") + builds(db, "buckets");
  db.run("UPDATE shops SET geom = crossing(5) WHERE id = 1");
  EXPECT_EQ(other.run(nearest), "1");
  EXPECT_EQ(builds(db, "pois") + builds(db, "placement") + builds(db, "buckets"), before);
}

TEST_F(Cache, ReadsOnlyTheRowsThatChanged) {
  sources = "'roads', 'drivers'";
  EXPECT_EQ(rows_scanned(other, "drivers"), 2000);
  db.run("SET enable_seqscan = off");
  other.run("SET enable_seqscan = off");
  db.run("UPDATE drivers SET vertex_id = 1 WHERE id = 10; UPDATE roads SET cost = 1 WHERE id = 1");
  EXPECT_EQ(rows_scanned(other, "drivers"), 0);
  EXPECT_EQ(rows_scanned(db, "roads"), 0);
}

TEST_F(Cache, KeepsUpWithAConnectionThatAlwaysWritesFirst) {
  sources = "'roads', 'drivers'";
  db.run("SET enable_seqscan = off");
  for (int round = 0; round < 12; ++round) {
    db.run("BEGIN; UPDATE drivers SET vertex_id = (vertex_id + 1) % 400");
    EXPECT_EQ(rows_scanned(db, "drivers"), round == 0 ? 2000 : 0) << round;
    db.run("COMMIT");
  }
}

TEST_F(Cache, TheLogTrimsItselfWhenNobodyReads) {
  sources = "'roads', 'drivers', NULL, 'SELECT * FROM drivers WHERE is_free'";
  const Text before = checked(other);
  db.run("UPDATE drivers SET is_free = true WHERE id = 1");
  for (int round = 0; round < 30; ++round)
    db.run("UPDATE drivers SET vertex_id = (vertex_id + 1) % 400 WHERE id > 1");
  EXPECT_LT(db.number("SELECT count(*) FROM roadknn_changes"), 30'000);
  EXPECT_NE(checked(other), before);

  db.run("SELECT roadknn_unregister('drivers')");
  EXPECT_EQ(db.number("SELECT count(*) FROM roadknn_changes"), 0);
  EXPECT_EQ(other.number("SELECT count(*) FROM roadknn_cache WHERE pois = 'drivers'"), 0);
}

TEST_F(Cache, ManyThatMissAtOnceBuildOnce) {
  enlarge();
  const long before = builds(db, "hierarchy");
  std::deque<Connection> crowd;
  for (int i = 0; i < 8; ++i) crowd.emplace_back(address());
  for (Connection& each : crowd) each.send("SELECT rows_scanned('roads', $$" + ask + "$$)");
  long scanned = 0;
  for (Connection& each : crowd) scanned += std::stol(each.receive());
  EXPECT_EQ(scanned, db.number("SELECT count(*) FROM roads"));
  EXPECT_EQ(builds(db, "hierarchy"), before + 1);
}

TEST_F(Cache, ABuilderHoldsUpNoWriterAndItsEndStrandsNobody) {
  enlarge();
  for (const Text end : {"cancel", "terminate"}) {
    db.run("DELETE FROM roads WHERE id = (SELECT max(id) FROM roads)");
    Connection builder(address());
    Connection waiter(address());
    builder.send(ask);
    await_activity(builder, "building hierarchy");
    {
      const Frozen frozen(builder);
      waiter.send(ask);
      await(other, "SELECT wait_event_type = 'Extension' FROM pg_stat_activity WHERE pid = " +
                       waiter.pid());
      EXPECT_EQ(db.failure("SET statement_timeout = 50;" + ask), "57014");
      db.run("UPDATE roads SET cost = cost + 1 WHERE id = 0; UPDATE shops SET id = -id");
      other.run("SELECT pg_" + end + "_backend(" + builder.pid() + ")");
    }
    EXPECT_EQ(builder.receive_failure(), end == "cancel" ? "57014" : "57P01");
    waiter.receive();
    checked(waiter);
  }
}

// The policy holds up the reading at one row until the test lets it go on.
TEST_F(Cache, LongBuildsShowTheirProgress) {
  db.run(R"(TRUNCATE roads; INSERT INTO roads SELECT * FROM grid(250) ORDER BY id; ANALYZE roads;
            DROP ROLE IF EXISTS guest; CREATE ROLE guest; GRANT SELECT ON roads, shops TO guest;
            ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
            CREATE POLICY pause ON roads
                USING (CASE id WHEN 20000 THEN pg_advisory_xact_lock(1)::text = '' ELSE true END);
            SET ROLE guest)");
  other.run("SELECT pg_advisory_lock(1)");
  db.send(ask);
  await_activity(db, "reading network, 16384 of about 124500 rows");
  other.run("SELECT pg_advisory_unlock(1)");
  await_activity(db, "building hierarchy, __\\%");
  db.receive();
}

// A hierarchy that was left behind would be borrowed, and so not listed under the new name.
TEST_F(Cache, ARegistrationThatIsRolledBackLeavesNoParts) {
  const Text register_lanes = "SELECT roadknn_register_network('lanes')";
  db.run("CREATE TABLE lanes AS SELECT * FROM grid(12)");
  for (const Text& undone : {"BEGIN; " + register_lanes + "; ROLLBACK",
                             "BEGIN; SAVEPOINT a; SAVEPOINT b; " + register_lanes +
                                 "; RELEASE b; ROLLBACK TO a; COMMIT"}) {
    db.run(undone);
    db.run("BEGIN; " + register_lanes + "; SAVEPOINT a; ROLLBACK TO a; COMMIT");
    EXPECT_EQ(db.run(R"(SELECT count(*) FROM roadknn_cache
                        WHERE network = 'lanes' AND part = 'hierarchy' AND shared)"),
              "1");
    db.run("SELECT roadknn_unregister('lanes')");
  }
}

TEST_F(Cache, TimeoutsLeakNothing) {
  enlarge();
  const Text endless = R"(SELECT count(*) FROM generate_series(1, 100000) n,
      knn_network('SELECT * FROM roads WHERE id <> ' || n, 'shops', 0, NULL, algorithm => 'hierarchy'))";
  const Text endless_search = R"(SELECT count(*) FROM generate_series(1, 1000000) n,
      knn_network('roads', 'shops', 22000 + n % 9, NULL, algorithm => 'ine'))";
  const auto time_out = [&] {
    for (const int milliseconds : {1, 5, 10, 20, 30, 45, 60, 80, 110, 150})
      for (const Text& query : {endless, endless_search})
        EXPECT_EQ(
            db.failure("SET statement_timeout = " + std::to_string(milliseconds) + ";" + query),
            "57014");
  };
  time_out();
  checked(db);
  const long before = private_kilobytes(db);
  time_out();
  time_out();
  checked(db);
  EXPECT_LT(private_kilobytes(db), before + 16'000);  // one such network takes about 5,000
  EXPECT_EQ(db.number("SELECT count(*) FROM roadknn_cache WHERE NOT shared"), 0);
  EXPECT_EQ(db.take_warnings(), "");
}

TEST_F(Cache, AConnectionsMemoryStaysFlat) {
  const auto work = [&] {
    db.run(R"(DO $$ BEGIN FOR n IN 1..300 LOOP
        UPDATE shops SET geom = crossing(n) WHERE id = n % 30;
        UPDATE roads SET cost = n, target = CASE n % 50 WHEN 0 THEN n % 400 ELSE target END WHERE id = n;
        PERFORM answers('roads', 'shops', 'hierarchy', 3);
        COMMIT;
        PERFORM answers('roads', 'shops', 'hierarchy', 3), answers('roads', 'TABLE shops');
        UPDATE roads SET cost = n + 1 WHERE id = n;
        COMMIT;
    END LOOP; END $$)");
  };
  const Text contexts = "SELECT sum(used_bytes) FROM pg_backend_memory_contexts";
  db.run(contexts);
  work();
  const long size = private_kilobytes(db);
  const long bytes = db.number(contexts);
  work();
  work();
  EXPECT_LT(private_kilobytes(db), size + 1000);
  EXPECT_LT(db.number(contexts), bytes + 16'000);
}

// Holding the origins would take 80 MB, and the rows more.
TEST_F(Cache, TwoMillionOriginsStreamInBoundedMemory) {
  db.run(R"(CREATE VIEW homes AS SELECT 1000 * a + b AS id, b % 400 AS vertex_id
                FROM generate_series(0, 1999) a, generate_series(0, 999) b;
            SELECT roadknn_warm('roads', 'shops'); SELECT count(*) FROM knn_join('roads', 'shops', ARRAY[1]))");
  const long before = kilobytes(db, "VmHWM:");
  EXPECT_EQ(db.number("SELECT count(*) FROM knn_join('roads', 'shops', 'homes', k => 2)"),
            4'000'000);
  EXPECT_LT(kilobytes(db, "VmHWM:"), before + 40'000);
}

TEST_F(Cache, EvictsTheLeastRecentlyUsed) {
  const auto use = [&](const Text& network) {
    db.run("SELECT answers('" + network + "', 'shops', 'hierarchy')");
  };
  const Text smallest =
      "SELECT network FROM roadknn_cache WHERE shared AND network IS NOT NULL GROUP BY 1 ORDER BY "
      "sum(bytes) LIMIT 1";
  db.run("SELECT roadknn_unregister('roads'); SELECT roadknn_register_network('roads', 'a')");
  use("a");
  const long kilobytes = db.number(shared_bytes) * 9 / 4 / 1024;
  db.run("SET roadknn.cache_size = " + std::to_string(kilobytes));
  db.run("CREATE TABLE b AS TABLE roads; SELECT roadknn_register_network('b')");
  use("b");
  use("a");
  db.run("CREATE TABLE c AS TABLE roads; SELECT roadknn_register_network('c')");
  use("c");
  EXPECT_EQ(db.run(smallest), "b");
  EXPECT_EQ(db.number(R"(SELECT count(*) FROM roadknn_cache WHERE network IN ('a', 'c') AND shared
                             AND part IN ('topology', 'hierarchy', 'metric'))"),
            6);
  EXPECT_LE(db.number(shared_bytes), kilobytes * 1024);
  db.run("SELECT checked('b', 'shops', 'TABLE roads')");
  EXPECT_LE(db.number(shared_bytes), kilobytes * 1024);
  EXPECT_EQ(db.take_warnings(), "");
}

TEST_F(Cache, WithNoRoomWarnsAndAnswers) {
  db.run("SET roadknn.cache_size = 0");
  checked(db);
  EXPECT_NE(db.take_warnings().find("the cache is full"), Text::npos);
  EXPECT_EQ(db.number(shared_bytes), 0);
  EXPECT_EQ(rows_scanned(db, "roads"), 0);
  expect_seen("UPDATE roads SET cost = 1");
}

TEST_F(Cache, WithSharedMemoryRefusedWarnsAndAnswers) {
  const Server server(Server::copy, "dynamic_shared_memory_type = mmap");
  Connection first(server.address());
  Connection second(server.address());
  const auto refuse = [&](bool refused) {
    shell(Text("chmod ") + (refused ? "500" : "700") + " '" + server.data() + "/pg_dynshmem'");
  };
  const auto expect_private_answer = [&](Connection& connection) {
    checked(connection);
    EXPECT_NE(connection.take_warnings().find("refused shared memory"), Text::npos);
    EXPECT_GT(connection.number("SELECT count(*) FROM roadknn_cache WHERE NOT shared"), 0);
  };

  refuse(true);
  expect_private_answer(first);
  refuse(false);
  checked(second);
  EXPECT_GT(second.number(shared_bytes), 0);
  refuse(true);
  first.run("UPDATE roads SET cost = 1");
  expect_private_answer(second);
  refuse(false);
}

TEST_F(Cache, OldVersionsLeaveSegmentsForParallelQueries) {
  const Server server(Server::copy, "max_connections = 10");
  Connection holder(server.address());
  Connection writer(server.address());
  holder.run("BEGIN");
  for (int version = 0; version < 100; ++version) {
    const Text name = "version" + std::to_string(version);
    writer.run("UPDATE roads SET cost = cost + 1 WHERE id = 0");
    holder.run("DECLARE " + name +
               " CURSOR FOR SELECT knn_network('roads', 'shops', 0, 2, "
               "algorithm => 'hierarchy'); FETCH " +
               name);
  }
  EXPECT_NE(holder.take_warnings().find("too many old versions"), Text::npos);
  const Text plan = writer.run(force_parallel("on") + "EXPLAIN ANALYZE SELECT 1");
  EXPECT_NE(plan.find("Workers Launched: 1"), Text::npos);

  holder.run("COMMIT");
  writer.run(force_parallel("off") + "UPDATE roads SET cost = 1");
  checked(holder);
  EXPECT_EQ(holder.take_warnings(), "");
}

TEST_F(Cache, AHundredConnectionsShareOneImage) {
  const Server server(Server::copy, "max_connections = 110");
  Connection first(server.address());
  const Text expected = checked(first);
  const Text parts =
      "SELECT string_agg(concat(part, bytes, builds, shared), ' ' ORDER BY part) FROM "
      "roadknn_cache";
  const Text before = first.run(parts);

  std::deque<Connection> crowd;
  for (int i = 0; i < 100; ++i) crowd.emplace_back(server.address());
  for (Connection& each : crowd) {
    EXPECT_EQ(each.run("SELECT rows_scanned('roads', $$" + ask + "$$)"), "0");
    EXPECT_EQ(each.run(ask), expected);
    EXPECT_EQ(each.run(parts), before);
  }
}

}  // namespace
}  // namespace cluster
