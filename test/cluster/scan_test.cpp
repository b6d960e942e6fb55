// The scan in cost order beside other connections: moving rows, row locks, and what they share.
#include <atomic>
#include <thread>

#include "test/cluster/support/town.h"

namespace cluster {
namespace {

class Scan : public Town {
 protected:
  Scan() {
    db.run(R"(
        CREATE TABLE cabs (id integer, zone integer, vertex_id integer, is_free boolean, PRIMARY KEY (id, zone))
            PARTITION BY LIST (zone);
        CREATE TABLE cabs_0 PARTITION OF cabs FOR VALUES IN (0);
        CREATE TABLE cabs_1 PARTITION OF cabs FOR VALUES IN (1);
        CREATE TABLE vans (LIKE cabs INCLUDING ALL);
        INSERT INTO cabs SELECT n, n % 2, n, true FROM generate_series(0, 399) n;
        INSERT INTO vans TABLE cabs;
        ANALYZE;
        SELECT roadknn_register_pois('cabs'), roadknn_register_pois('vans'))");
  }

  // Adding 0 hides the call from the scan, which gives the plain plan.
  static Text nearest(const Text& table, const Text& plus = "", const Text& origin = "210") {
    return "SELECT id FROM " + table + " WHERE is_free ORDER BY network_cost('roads', vertex_id, " +
           origin + ")" + plus;
  }
};

TEST_F(Scan, ServesAConnectionsFirstQuery) {
  Connection fresh(address());
  EXPECT_NE(fresh.run("EXPLAIN " + nearest("vans") + " LIMIT 1").find("Nearest by Road"),
            Text::npos);
}

TEST_F(Scan, TwoDispatchersClaimDifferentDrivers) {
  for (const Text table : {"vans", "cabs"}) {
    const Text claim = "UPDATE " + table + " SET is_free = false WHERE id = (" + nearest(table) +
                       " LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING id";
    const Text best = db.run(nearest(table, " + 0") + " LIMIT 2");
    EXPECT_NE(db.run("EXPLAIN " + claim).find("Nearest by Road"), Text::npos);
    const Text first = db.run("BEGIN; " + claim);
    EXPECT_EQ(first + "\n" + other.run(claim), best);
    db.run("COMMIT");
  }
}

TEST_F(Scan, RechecksARowThatChangedWhileItWaited) {
  for (const Text table : {"vans", "cabs"})
    for (const Text change : {"is_free = false", "vertex_id = 0", "vertex_id = 211"}) {
      const auto query = [&](const Text& plus) {
        const Text cost = "network_cost('roads', vertex_id, 210)" + plus;
        return "SELECT id, " + cost + " FROM " + table + " WHERE is_free AND " + cost +
               " < 200 ORDER BY 2 LIMIT 1 FOR UPDATE";
      };
      std::vector<Text> answers;
      for (const Text plus : {"", " + 0"}) {
        db.run("UPDATE " + table + " SET is_free = true, vertex_id = 210 WHERE id = 210");
        db.run("BEGIN; UPDATE " + table + " SET " + change + " WHERE id = 210");
        other.send(query(plus));
        await(db, "SELECT cardinality(pg_blocking_pids(" + other.pid() + ")) > 0");
        db.run("COMMIT");
        answers.push_back(other.receive());
      }
      EXPECT_EQ(answers[0], answers[1]) << table << ": " << change;
      EXPECT_NE(answers[0], "210|0");
    }
}

TEST_F(Scan, GivesThePlainRowsWhileDriversMove) {
  std::atomic<bool> done = false;
  std::jthread mover([&] {
    for (int n = 0; !done; ++n)
      other.run("UPDATE " + Text(n % 2 == 0 ? "vans" : "cabs") + " SET vertex_id = " +
                std::to_string(n * 37 % 400) + ", is_free = " + (n % 5 < 3 ? "true" : "false") +
                " WHERE id = " + std::to_string(n * 101 % 399));
  });
  for (const Text level : {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"})
    for (int round = 0; round < 12; ++round) {
      const Text table = round % 2 == 0 ? "vans" : "cabs";
      const auto ids = [&](const Text& plus, int origin) {
        return "ARRAY(" + nearest(table, plus, std::to_string(origin)) + ", id LIMIT 30)";
      };
      EXPECT_EQ(db.failure("BEGIN ISOLATION LEVEL " + level), "");
      if (round % 3 == 0) {
        EXPECT_EQ(db.failure("UPDATE " + table + " SET vertex_id = 7 * " + std::to_string(round) +
                             " WHERE id = 399"),
                  "");
      }
      for (int origin = round; origin < 400; origin += 90)
        EXPECT_EQ(db.failure("DO $$ BEGIN ASSERT " + ids("", origin) + " = " + ids(" + 0", origin) +
                             "; END $$"),
                  "")
            << level;
      EXPECT_EQ(db.failure("COMMIT"), "");
    }
  done = true;
}

TEST_F(Scan, SaysNothingOfHiddenRowsAndReadsNoneTwice) {
  db.run(R"(
      INSERT INTO shops VALUES (100, ST_Point(9000, 9000), 'secret'), (101, ST_Collect(crossing(5), ST_Point(9000, 0)), 'secret');
      SELECT roadknn_register_network('roads', max_snap_distance => 5);
      ALTER TABLE shops ENABLE ROW LEVEL SECURITY;
      CREATE POLICY open ON shops USING (name <> 'secret');
      GRANT SELECT ON shops, roads TO pg_monitor)");
  other.run("SET ROLE pg_monitor; SET enable_seqscan = off");
  const Text query = "SELECT id FROM shops ORDER BY network_cost('roads', geom, 5)";
  EXPECT_EQ(other.run("SELECT count(*), max(id) FROM (" + query + ") n"), "30|30");
  EXPECT_EQ(other.take_warnings(), "");
  EXPECT_EQ(other.number("SELECT rows_scanned('shops', $$" + query + " LIMIT 3$$)"), 0);
}

TEST_F(Scan, AvoidingLeavesTheSharedCacheAlone) {
  db.run("SELECT roadknn_warm('roads', 'shops'); GRANT SELECT ON shops, roads TO pg_monitor");
  const Text parts = "SELECT part, pois, bytes, builds FROM roadknn_cache ORDER BY 1, 2, 3";
  const Text before = db.run(parts);
  other.run("SET ROLE pg_monitor; BEGIN READ ONLY");
  other.run(
      "SELECT checked(roadknn_avoiding('roads', '{0, 420, 421}'), 'shops', "
      "'SELECT * FROM roads WHERE id NOT IN (0, 420, 421)'); COMMIT");
  EXPECT_EQ(db.run(parts), before);
  EXPECT_EQ(checked(other), checked(db));
}

TEST_F(Scan, ASecondCostColumnSharesTheHierarchy) {
  db.run(R"(ALTER TABLE roads ADD rush float8, ADD reverse_rush float8;
            UPDATE roads SET rush = cost + id % 50, reverse_rush = 2 * reverse_cost)");
  db.run(R"(SELECT roadknn_warm('roads');
            SELECT roadknn_register_network('roads', name => 'rush', cost => 'rush'))");
  const Text check =
      "SELECT checked('rush', 'shops', 'SELECT id, source, target, rush AS cost, "
      "reverse_rush AS reverse_cost, geom FROM roads')";
  EXPECT_NE(other.run(check), checked(other));
  EXPECT_EQ(db.run("SELECT network FROM roadknn_cache WHERE part = 'hierarchy'"), "roads");

  db.run("SELECT roadknn_unregister('roads')");
  EXPECT_EQ(other.run(check), Connection(address()).run(check));
}

}  // namespace
}  // namespace cluster
