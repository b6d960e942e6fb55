// Registrations outlive the server and travel to others; and the recipes of docs/scaling-out.md.
#include <csignal>
#include <fstream>
#include <set>
#include <sstream>

#include "test/cluster/support/server.h"
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

class Servers : public Town {
 protected:
  // The sources are registered there, are cached, and follow a change.
  void expect_tracked(const Text& at, const Text& expected) const {
    Connection reader(at);
    Connection writer(at);
    EXPECT_EQ(checked(reader), expected);
    EXPECT_EQ(rows_scanned(writer, "roads"), 0);
    writer.run(
        "UPDATE roads SET cost = cost + 1; DELETE FROM shops WHERE id = (SELECT min(id) FROM "
        "shops)");
    EXPECT_NE(checked(reader), expected);
    EXPECT_EQ(reader.take_warnings(), "");
  }
};

TEST_F(Servers, RestartAndCrash) {
  const Server server(Server::copy);
  const auto answer = [&] {
    return Connection(server.address()).run("SELECT checked(" + sources + ")");
  };
  Text expected = answer();
  server.pg_ctl("restart");
  expect_tracked(server.address(), expected);

  expected = answer();
  Connection prepared(server.address());
  Connection victim(server.address());
  victim.run("BEGIN; DELETE FROM shops WHERE id > 20");
  checked(victim);
  prepared.run("BEGIN; INSERT INTO roads VALUES (1000, 0, 399, 1, 1); PREPARE TRANSACTION 'p'");
  kill(std::stoi(victim.pid()), SIGKILL);
  await("the crash", [&] { return !prepared.failure("SELECT").empty(); });
  await("recovery", [&] { return PQping(server.address().c_str()) == PQPING_OK; });
  expect_tracked(server.address(), expected);

  expected = answer();
  Connection(server.address()).run("COMMIT PREPARED 'p'");
  EXPECT_NE(answer(), expected);
}

TEST_F(Servers, DumpAndRestore) {
  db.run(R"(CREATE TABLE parts (LIKE shops) PARTITION BY HASH (id);
            CREATE TABLE whole PARTITION OF parts FOR VALUES WITH (MODULUS 1, REMAINDER 0);
            INSERT INTO parts TABLE shops; CREATE MATERIALIZED VIEW stored AS TABLE shops;
            CREATE TEMP TABLE brief AS TABLE shops;
            SELECT roadknn_register_pois(name) FROM unnest('{parts, stored, brief}'::regclass[]) name;
            UPDATE roads SET cost = 1 WHERE id = 0)");
  const Text registered = "SELECT * FROM roadknn_sources WHERE name <> 'brief' ORDER BY name";
  const Directory directory;
  const Text folder = "'" + directory.path + "/dump'";
  for (const Text& command :
       std::vector<Text>{"pg_dump town | psql -Xq -v ON_ERROR_STOP=1 copy",
                         "pg_dump -Fc town | pg_restore --single-transaction -d copy",
                         "pg_dump -Fd -j2 --no-sync -f " + folder +
                             " town && pg_restore -e -j2 -d copy " + folder}) {
    SCOPED_TRACE(command);
    create_database("copy", "template0");
    shell(command);
    Connection copy(address("copy"));
    EXPECT_EQ(copy.run(registered), db.run(registered));
    for (const Text pois : {"parts", "stored"}) {
      copy.run("SELECT checked('roads', '" + pois + "')");
      EXPECT_EQ(copy.run("SELECT rows_scanned('" + (pois == "parts" ? "whole" : pois) +
                         "', $$SELECT answers('roads', '" + pois + "')$$)"),
                "0");
    }
    expect_tracked(address("copy"), checked(db));
    copy.run("SELECT roadknn_warm('roads')");
    EXPECT_EQ(copy.number("SELECT count(*) FROM roadknn_orders"), 1);
    copy.run("SELECT roadknn_unregister('parts')");
    EXPECT_EQ(copy.number("SELECT count(*) FROM pg_trigger WHERE tgrelid = 'whole'::regclass"), 0);
  }
}

TEST_F(Servers, DatabasesFromOneTemplateAreApart) {
  const Text expected = checked(db);
  create_database("copy", "town_template");
  expect_tracked(address("copy"), expected);
  EXPECT_EQ(checked(db), expected);
  expect_tracked(address(), expected);
}

TEST_F(Servers, AStandbyFollowsItsPrimary) {
  const Server server(Server::standby, "hot_standby_feedback = on");
  Connection standby(server.address());
  Connection old(server.address());
  const auto after = [&](Connection& writer, const Text& sql) {
    writer.run(sql);
    catch_up(standby, db);
    return checked(standby);
  };
  const Text at_first = after(db, "SELECT");
  EXPECT_EQ(old.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT"), "");

  // More subtransactions than a snapshot lists, overtaken by a later transaction.
  other.run(R"(BEGIN; DO $$ BEGIN FOR n IN 1..80 LOOP
                   BEGIN UPDATE roads SET cost = 1 WHERE id = n; EXCEPTION WHEN others THEN RAISE; END;
               END LOOP; END $$)");
  std::set<Text> answers{at_first, after(db, "DELETE FROM shops WHERE id = 1")};
  answers.insert(after(other, "COMMIT"));
  answers.insert(after(db, "INSERT INTO roads VALUES (1000, 0, 74, 1, 1)"));
  EXPECT_EQ(checked(old), at_first);
  old.run("COMMIT");
  answers.insert(after(db, "ALTER TABLE shops ALTER id TYPE bigint USING id + 1"));
  EXPECT_EQ(answers.size(), 5U);
  EXPECT_EQ(checked(old), checked(standby));
  EXPECT_EQ(rows_scanned(old, "roads"), 0);
  standby.run("SELECT roadknn_warm('roads', 'shops')");
  EXPECT_EQ(standby.failure("SELECT roadknn_unregister('roads')"), "25006");

  const Text last =
      after(db, "SELECT roadknn_register_network('roads', 'walk', directed => false)");
  EXPECT_NE(standby.run("SELECT answers('walk', 'shops')"), last);
  server.pg_ctl("promote");
  expect_tracked(server.address(), last);
  EXPECT_NE(checked(standby), last);
}

TEST_F(Servers, ASubscriberSeesReplicatedRows) {
  const Server server(Server::copy, "wal_level = logical");
  Connection publisher(server.address());
  publisher.run("CREATE PUBLICATION town FOR TABLE roads, shops");
  publisher.run("SELECT pg_create_logical_replication_slot('town', 'pgoutput')");
  db.run("TRUNCATE shops; DELETE FROM roads");
  db.run("CREATE SUBSCRIPTION town CONNECTION '" + server.address() +
         "' PUBLICATION town WITH (create_slot = false)");

  await(db, "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel");
  for (const Text sql : {"SELECT", "UPDATE roads SET cost = 1", "DELETE FROM roads WHERE id = 0",
                         "UPDATE shops SET id = 50 WHERE id = 1", "TRUNCATE shops"}) {
    publisher.run(sql);
    const Text expected = checked(publisher);
    await(sql, [&] { return checked(other) == expected; });
  }
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
  db.run("DROP SUBSCRIPTION town");
}

// The publisher is a copy of the subscriber, so all three of roadknn's tables have the same keys.
TEST_F(Servers, APublicationOfAllTablesLeavesTheSubscribersRegistrationsAlone) {
  db.run("UPDATE roads SET cost = 2 WHERE id = 0");
  const Server server(Server::copy, "wal_level = logical");
  Connection publisher(server.address());
  publisher.run(R"(CREATE VIEW only_here AS TABLE shops; SELECT roadknn_register_pois('only_here');
                   CREATE PUBLICATION town FOR ALL TABLES)");
  publisher.run("SELECT pg_create_logical_replication_slot('town', 'pgoutput')");
  db.run("TRUNCATE shops, drivers, spatial_ref_sys; DELETE FROM roads");
  const Text own_rows = R"(SELECT array_agg(r ORDER BY name), (SELECT count(*) FROM roadknn_orders)
                           FROM roadknn_registrations r)";
  const Text before = db.run(own_rows);
  db.run("CREATE SUBSCRIPTION town CONNECTION '" + server.address() +
         "' PUBLICATION town WITH (create_slot = false)");

  await(db, "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel");
  publisher.run(R"(SELECT roadknn_unregister('only_here'), roadknn_unregister('roads'),
                          roadknn_register_pois('shops'); UPDATE roads SET cost = 1)");
  const Text expected = checked(publisher);
  await("the update", [&] { return checked(other) == expected; });
  EXPECT_EQ(db.run(own_rows), before);
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
  db.run("DROP SUBSCRIPTION town");
}

using ScalingOut = Town;

TEST_F(ScalingOut, StandbysBehindPgBouncer) {
  const Server first(Server::standby);
  const Server second(Server::standby);
  const PgBouncer pool("town = dbname=town user=postgres port=5432 host=" + first.host() + "," +
                       second.host());
  Connection one(pool.address("town"));
  Connection two(pool.address("town"));
  Connection on_first(first.address());
  Connection on_second(second.address());

  // Two transactions at once open a connection to each standby, which the pool then alternates.
  one.run("BEGIN; SELECT");
  two.run("BEGIN; SELECT; COMMIT");
  one.run("COMMIT");

  std::set<Text> servers;
  for (int round = 1; round <= 4; ++round) {
    db.run("UPDATE roads SET cost = cost + 1; DELETE FROM shops WHERE id = " +
           std::to_string(round));
    catch_up(on_first, db);
    catch_up(on_second, db);
    for (Connection* client : {&one, &two, &one}) {
      client->run("BEGIN");
      servers.insert(client->run("SHOW unix_socket_directories"));
      EXPECT_EQ(checked(*client), checked(db));
      client->run("COMMIT");
    }
  }
  EXPECT_EQ(servers, (std::set{first.host(), second.host()}));
  EXPECT_EQ(builds(on_first, "topology"), 1);
  EXPECT_EQ(builds(on_second, "topology"), 1);
}

// The block of the manual that starts with these words.
Text recipe(const Text& start) {
  const Text page = (std::ostringstream() << std::ifstream("docs/scaling-out.md").rdbuf()).str();
  const size_t from = page.find("\n" + start);
  return page.substr(from, page.find("```", from) - from);
}

TEST_F(ScalingOut, ABatchSplitOverServers) {
  db.run(
      R"(CREATE TABLE addresses AS SELECT n AS id, crossing(n) AS geom FROM generate_series(1, 400) n;
            ALTER TABLE roads RENAME TO ways; ALTER TABLE shops RENAME TO hospitals;
            SELECT roadknn_register_network('ways'), roadknn_register_pois('hospitals'))");
  const Server servers[] = {Server(Server::standby), Server(Server::standby)};
  db.run(recipe("CREATE VIEW nearest_here"));
  for (const Server& server : servers) {
    Connection standby(server.address());
    catch_up(standby, db);
    EXPECT_NE(standby.run("EXPLAIN ANALYZE TABLE nearest_0").find("loops=200"), Text::npos)
        << "each searches from its own origins alone";
  }

  Text collecting = recipe("CREATE EXTENSION postgres_fdw");
  collecting.replace(collecting.find("standby1"), 8, servers[0].host());
  collecting.replace(collecting.find("standby2"), 8, servers[1].host());
  db.run(collecting);
  const Text plan = db.run("EXPLAIN TABLE nearest");
  EXPECT_NE(plan.find("Async Foreign Scan on worker0"), Text::npos) << plan;
  EXPECT_NE(plan.find("Async Foreign Scan on worker1"), Text::npos) << plan;
  EXPECT_EQ(db.number("SELECT count(*) FROM results"), 1200);
  EXPECT_EQ(db.run("SELECT origin_id, rank, poi_id, cost FROM results ORDER BY 1, 2"),
            db.run("SELECT * FROM knn_join('TABLE ways', 'TABLE hospitals', 'addresses', k => 3) "
                   "ORDER BY 1, 2"));
}

}  // namespace
}  // namespace cluster
