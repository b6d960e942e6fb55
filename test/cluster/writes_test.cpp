// Every way of changing a table is seen, from wherever the question is asked.
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

using Writes = Town;

const Text dearer = "UPDATE roads SET cost = cost + 7, reverse_cost = reverse_cost + 7";

TEST_F(Writes, EveryCommand) {
  expect_seen("INSERT INTO roads VALUES (1000, 0, 37, 1, 1)");
  expect_seen("UPDATE roads SET cost = 2 WHERE id = 1000");
  expect_seen("UPDATE roads SET target = 74 WHERE id = 1000");
  expect_seen("DELETE FROM roads WHERE id = 1000");
  expect_seen("UPDATE shops SET id = 99 WHERE id = 1");
  expect_seen(
      "INSERT INTO shops VALUES (2, crossing(5)) ON CONFLICT (id) DO UPDATE SET geom = "
      "excluded.geom");
  expect_seen(R"(MERGE INTO shops USING (VALUES (3), (50)) v (n) ON id = n WHEN MATCHED THEN DELETE
                 WHEN NOT MATCHED THEN INSERT VALUES (n, crossing(n)))");
  expect_seen("COPY shops (id, geom) FROM PROGRAM 'echo \"60,POINT(3 3)\"' (FORMAT csv)");
  expect_seen("CREATE VIEW few AS TABLE shops; DELETE FROM few WHERE id = 60");
  expect_seen("INSERT INTO shops SELECT n, crossing(n) FROM generate_series(100, 4300) n");
  expect_seen("TRUNCATE shops");
  expect_seen("INSERT INTO shops VALUES (1, crossing(1))");
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
  EXPECT_EQ(rows_scanned(other, "shops"), 0);
}

TEST_F(Writes, StreetsEditedAndFoldedInWhileAnotherReads) {
  db.run("SELECT roadknn_warm('roads', 'shops')");
  expect_seen("INSERT INTO roads VALUES (1000, 0, 37, 1, 1)");
  other.run("BEGIN ISOLATION LEVEL REPEATABLE READ");
  const Text before = checked(other);

  db.run("DELETE FROM roads WHERE id = 1000; INSERT INTO roads VALUES (-1, 19, 74, 1, 1)");
  const Text after = checked(db);
  EXPECT_NE(after, before);
  EXPECT_EQ(checked(other), before);
  db.run("BEGIN; UPDATE roads SET target = 111 WHERE id = -1");
  EXPECT_NE(checked(db), after);
  db.run("ROLLBACK");
  EXPECT_EQ(checked(db), after);
  EXPECT_EQ(builds(db, "topology"), 1);
  EXPECT_EQ(builds(db, "edits"), 2);

  db.run("SELECT roadknn_warm('roads', 'shops')");
  EXPECT_EQ(builds(db, "topology"), 2);
  EXPECT_EQ(checked(other), before);
  other.run("SELECT count(*) FROM roadknn_check('roads')");  // folds in what its old snapshot sees
  EXPECT_EQ(checked(other), before);
  EXPECT_EQ(checked(db), after);
  other.run("COMMIT");
  EXPECT_EQ(checked(other), after);
  expect_seen("DELETE FROM roads WHERE id = -1");
}

TEST_F(Writes, Cascades) {
  db.run(R"(CREATE TABLE chains AS SELECT id FROM shops; ALTER TABLE chains ADD PRIMARY KEY (id);
            ALTER TABLE shops ADD FOREIGN KEY (id) REFERENCES chains ON DELETE CASCADE ON UPDATE CASCADE)");
  expect_seen("DELETE FROM chains WHERE id < 5");
  expect_seen("UPDATE chains SET id = id + 100");
  expect_seen("TRUNCATE chains CASCADE");
}

TEST_F(Writes, CascadesThatGoOnAfterATriggerHasAsked) {
  db.run(R"(CREATE TABLE a (n integer PRIMARY KEY);
            CREATE TABLE b (n integer PRIMARY KEY REFERENCES a ON DELETE CASCADE);
            CREATE TABLE paths AS SELECT source, target, cost, reverse_cost, geom FROM roads;
            ALTER TABLE paths ADD a integer REFERENCES a ON DELETE CASCADE,
                              ADD b integer REFERENCES b ON DELETE CASCADE;
            INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);
            INSERT INTO paths VALUES (0, 37, 1, 1, NULL, 1, NULL), (0, 74, 1, 1, NULL, NULL, 1);
            SELECT roadknn_register_network('paths');
            CREATE FUNCTION ask() RETURNS trigger LANGUAGE plpgsql
                AS $$ BEGIN PERFORM checked('paths', 'shops'); RETURN NULL; END $$;
            CREATE TRIGGER zz AFTER DELETE ON paths FOR EACH ROW EXECUTE FUNCTION ask())");
  sources = "'paths', 'shops'";
  expect_seen("DELETE FROM a");
}

TEST_F(Writes, Partitions) {
  db.run(R"(CREATE TABLE parts (id integer, geom geometry) PARTITION BY RANGE (id);
            CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (20);
            CREATE TABLE high PARTITION OF parts FOR VALUES FROM (20) TO (100) PARTITION BY RANGE (id);
            CREATE TABLE leaf PARTITION OF high DEFAULT;
            CREATE TABLE loose (geom geometry, id integer);
            INSERT INTO parts SELECT id, geom FROM shops; INSERT INTO loose VALUES (crossing(3), 100);
            SELECT roadknn_register_pois('parts'), roadknn_register_pois('low'))");
  const Text attach = "ALTER TABLE parts ATTACH PARTITION loose FOR VALUES FROM (100) TO (200)";
  sources = "'roads', 'parts'";
  expect_seen("DELETE FROM leaf WHERE id = 25");
  expect_seen("UPDATE parts SET id = 50 WHERE id = 1");
  expect_seen(attach);
  expect_seen("UPDATE loose SET geom = crossing(8)");
  expect_seen("ALTER TABLE parts DETACH PARTITION loose; UPDATE loose SET id = 101;" + attach);
  expect_seen("TRUNCATE leaf");
  expect_seen(
      "TRUNCATE leaf; INSERT INTO leaf VALUES (30, crossing(1)), (31, crossing(2));"
      "SELECT checked(" +
      sources + "); TRUNCATE leaf; DELETE FROM low WHERE id = 2");
  expect_seen(
      "ALTER TABLE low DISABLE TRIGGER ALL; DELETE FROM low WHERE id = 3;"
      "ALTER TABLE low ENABLE TRIGGER ALL");
  EXPECT_EQ(rows_scanned(other, "low"), 0);

  const Text before = checked(other);
  db.run("ALTER TABLE parts DETACH PARTITION loose CONCURRENTLY");
  EXPECT_NE(checked(other), before);

  sources = "'roads', 'low'";
  expect_seen("DELETE FROM parts WHERE id = 4");
  expect_seen("TRUNCATE parts; INSERT INTO parts VALUES (1, crossing(1))");
  sources = "'roads', 'parts'";
  expect_seen("DROP TABLE low");
}

TEST_F(Writes, WithTriggersSilencedOrOff) {
  expect_seen("SET LOCAL session_replication_role = replica;" + dearer);
  EXPECT_EQ(other.take_warnings(), "");
  expect_seen("ALTER TABLE roads DISABLE TRIGGER ALL;" + dearer);
  expect_seen(dearer);
  EXPECT_NE(other.take_warnings().find("triggers are disabled"), Text::npos);
  expect_seen(dearer + "; ALTER TABLE roads ENABLE TRIGGER ALL");
  expect_seen("ALTER TABLE roads DISABLE TRIGGER USER;" + dearer +
              "; ALTER TABLE roads ENABLE TRIGGER USER");
  expect_seen("SET LOCAL session_replication_role = replica;" + dearer);
  EXPECT_EQ(rows_scanned(other, "roads"), 0);

  const Text trigger =
      db.run("SELECT min(tgname) FROM pg_trigger WHERE tgrelid = 'roads'::regclass");
  expect_seen("DROP TRIGGER " + trigger + " ON roads;" + dearer);
  expect_seen(dearer + "; SELECT roadknn_register_network('roads')");
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
}

TEST_F(Writes, WithTheLogTruncated) {
  expect_seen(dearer + "; TRUNCATE roadknn_changes");
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
}

TEST_F(Writes, RewritesAndColumns) {
  expect_seen("ALTER TABLE roads ALTER cost TYPE float8 USING cost * 2");
  expect_seen("ALTER TABLE shops ALTER id TYPE bigint USING id + 1");
  expect_seen("CLUSTER shops USING shops_pkey; DELETE FROM shops WHERE id = 2");
  expect_seen("ALTER TABLE roads DROP cost, ADD cost float8 DEFAULT 5");
  expect_seen("ALTER TABLE roads SET UNLOGGED;" + dearer);

  db.run("ALTER TABLE roads DROP reverse_cost; UPDATE roads SET cost = 6 WHERE id = 0");
  EXPECT_EQ(other.failure("SELECT answers('roads', 'shops')"), "42703");
  db.run("ALTER TABLE roads ADD reverse_cost integer DEFAULT 3");
  expect_seen(dearer);
  EXPECT_EQ(rows_scanned(other, "roads"), 0);
}

TEST_F(Writes, Renames) {
  checked(other);
  db.run(R"(ALTER TABLE roads RENAME cost TO seconds; ALTER TABLE roads ADD cost float8 DEFAULT 1;
            ALTER TABLE roads RENAME TO streets)");
  sources =
      "'roads', 'shops', 'SELECT id, source, target, seconds AS cost, reverse_cost, geom FROM "
      "streets'";
  expect_seen("UPDATE streets SET seconds = seconds + 1");
  EXPECT_EQ(db.run("SELECT relation, cost FROM roadknn_sources WHERE name = 'roads'"),
            "streets|seconds");
  sources = "'roads', 'shops'";
  EXPECT_EQ(rows_scanned(other, "streets"), 0);
}

TEST_F(Writes, ATableSwappedForAnother) {
  expect_seen(R"(CREATE TABLE fresh AS SELECT * FROM shops WHERE id > 3;
                 DROP TABLE shops; ALTER TABLE fresh RENAME TO shops)");
  EXPECT_EQ(db.number("SELECT count(*) FROM roadknn_sources WHERE name = 'shops'"), 0);
  expect_seen("SELECT roadknn_register_pois('shops'); DELETE FROM shops WHERE id = 4");
  expect_seen(
      R"(ALTER TABLE shops RENAME TO old; CREATE TABLE shops AS SELECT * FROM old WHERE id > 9)");
}

TEST_F(Writes, ALabelOfAnEnum) {
  db.run(R"(CREATE TYPE kind AS ENUM ('x', 'y'); ALTER TABLE shops ADD kind kind DEFAULT 'x';
            UPDATE shops SET kind = 'y' WHERE id < 9;
            SELECT roadknn_register_pois('shops', matching => '{"kind": "x"}'))");
  sources = "'roads', 'shops', NULL, $q$SELECT * FROM shops WHERE kind = 'x'$q$";
  expect_seen("ALTER TYPE kind RENAME VALUE 'x' TO 'z'; ALTER TYPE kind RENAME VALUE 'y' TO 'x'");
}

TEST_F(Writes, MaterializedViews) {
  db.run(R"(CREATE MATERIALIZED VIEW stored AS TABLE roads; CREATE UNIQUE INDEX ON stored (id);
            SELECT roadknn_register_network('stored'))");
  sources = "'stored', 'shops'";
  expect_seen(dearer + "; REFRESH MATERIALIZED VIEW stored");
  expect_seen(dearer + "; REFRESH MATERIALIZED VIEW CONCURRENTLY stored");
  EXPECT_EQ(rows_scanned(other, "stored"), 0);
  expect_seen(dearer + R"(; ALTER EVENT TRIGGER roadknn_follow_ddl DISABLE;
                          REFRESH MATERIALIZED VIEW CONCURRENTLY stored;
                          ALTER EVENT TRIGGER roadknn_follow_ddl ENABLE ALWAYS)");
  db.run("REFRESH MATERIALIZED VIEW stored WITH NO DATA");
  EXPECT_EQ(other.failure("SELECT answers('stored', 'shops')"), "55000");
}

TEST_F(Writes, TablesThatAreReadForEachStatement) {
  expect_seen("CREATE TABLE child () INHERITS (shops); INSERT INTO child VALUES (70, crossing(2))");
  expect_seen("UPDATE child SET id = 71");
  expect_seen("DROP TABLE child");
  EXPECT_EQ(rows_scanned(other, "shops"), 0);

  db.run("CREATE VIEW shown AS TABLE roads; SELECT roadknn_register_network('shown')");
  sources = "'shown', 'shops'";
  expect_seen(dearer);
}

TEST_F(Writes, TemporaryTables) {
  db.run(R"(BEGIN; CREATE TEMP TABLE brief ON COMMIT DELETE ROWS AS TABLE shops;
            SELECT roadknn_register_pois('brief'))");
  sources = "'roads', 'brief'";
  const Text full = checked(db);
  db.run("COMMIT");
  const Text empty = checked(db);
  EXPECT_NE(empty, full);
  db.run("BEGIN; INSERT INTO brief TABLE shops");
  EXPECT_EQ(checked(db), full);
  db.run("COMMIT; BEGIN; INSERT INTO brief SELECT * FROM shops WHERE id = 1");
  EXPECT_NE(checked(db), full);
  db.run("COMMIT");
  EXPECT_EQ(checked(db), empty);

  db.run(R"(CREATE TEMP TABLE mine AS TABLE shops; SELECT roadknn_register_pois('mine'))");
  db.run("SELECT answers('roads', 'mine')");
  const Text schema = db.run("SELECT pg_my_temp_schema()::regnamespace");
  EXPECT_EQ(other.failure("SELECT answers('roads', '" + schema + ".mine')"), "0A000");
}

TEST_F(Writes, NeverFailOnOurAccount) {
  db.run(
      R"(CREATE TABLE odd AS SELECT id::numeric, geom FROM shops; SELECT roadknn_register_pois('odd', id => 'id');
            INSERT INTO odd VALUES (NULL), (0.5), ('NaN'), (1e30); DELETE FROM odd;
            ALTER TABLE odd ALTER id TYPE text; INSERT INTO odd VALUES ('x');
            ALTER TABLE odd DROP id, DROP geom; INSERT INTO odd DEFAULT VALUES; DROP TABLE odd)");
  db.run("UPDATE roads SET cost = 'NaN' WHERE id = 4");
  EXPECT_EQ(other.failure("SELECT answers('roads', 'shops')"), "22000");
  db.run("UPDATE roads SET cost = 1 WHERE id = 4");
  checked(other);

  db.run("DROP EXTENSION roadknn CASCADE; DELETE FROM shops");
  other.run("DELETE FROM roads");
  EXPECT_EQ(db.number("SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'roadknn%'"), 0);
}

using Callers = Town;

TEST_F(Callers, Cursors) {
  const Text all = "SELECT knn_network('roads', 'shops', 0, k => NULL)";
  const Text before = checked(db);
  const Text rows = db.run(all);
  db.run(
      "BEGIN; DECLARE unread CURSOR FOR SELECT checked('roads', 'shops'); DECLARE lazy CURSOR WITH "
      "HOLD FOR " +
      all);
  const Text first = db.run("FETCH 3 FROM lazy");
  other.run("UPDATE roads SET target = 37 WHERE id = 0");
  db.run("DELETE FROM shops WHERE id < 20");
  EXPECT_NE(checked(db), before);
  const Text second = db.run("FETCH 3 FROM lazy");
  EXPECT_EQ(db.run("FETCH unread"), before);
  EXPECT_NE(checked(db), before);
  db.run("COMMIT; SELECT roadknn_unregister('roads')");
  EXPECT_EQ(first + "\n" + second + "\n" + db.run("FETCH ALL FROM lazy"), rows);
}

TEST_F(Callers, Triggers) {
  db.run(R"(CREATE TABLE seen (answer text);
            CREATE FUNCTION ask() RETURNS trigger LANGUAGE plpgsql
                AS $$ BEGIN INSERT INTO seen SELECT checked('roads', 'shops'); RETURN NEW; END $$)");
  for (const Text trigger :
       {"a BEFORE UPDATE ON shops FOR EACH ROW", "b AFTER UPDATE ON shops FOR EACH ROW",
        "z AFTER UPDATE ON shops FOR EACH ROW", "s AFTER UPDATE ON shops"})
    db.run("CREATE TRIGGER " + trigger + " EXECUTE FUNCTION ask()");
  expect_seen("UPDATE shops SET geom = crossing(id) WHERE id <= 3");
  EXPECT_EQ(db.run("SELECT count(*), count(DISTINCT answer) FROM seen"), "10|4");
}

TEST_F(Callers, ALoopThatWritesAndAsks) {
  EXPECT_EQ(db.failure(R"(DO $$ BEGIN
      FOR n IN 1..24 LOOP
          UPDATE shops SET geom = crossing(n * 3) WHERE id = n;
          BEGIN
              UPDATE roads SET cost = 1 WHERE id = n;
              DELETE FROM shops WHERE id = 30 - n;
              PERFORM checked('roads', 'shops');
              PERFORM 1 / (n % 3);
          EXCEPTION WHEN division_by_zero THEN END;
          PERFORM checked('roads', 'shops');
          IF n % 8 = 0 THEN ROLLBACK; ELSIF n % 4 = 0 THEN COMMIT; END IF;
      END LOOP; END $$)"),
            "");
  checked(other);
}

// PL/pgSQL keeps the state of a simple expression for the whole transaction.
TEST_F(Callers, AScalarExpressionInALoop) {
  EXPECT_EQ(db.failure(R"(DO $$ DECLARE got float8; BEGIN
      FOR n IN 1..8 LOOP
          UPDATE roads SET cost = n WHERE id = 0;
          FOR undone IN 0..1 LOOP
              BEGIN
                  IF undone = 0 THEN UPDATE roads SET cost = 0 WHERE id = 0; END IF;
                  got := network_cost('roads', 0, 1);
                  ASSERT got = n * undone;
                  PERFORM 1 / undone;
              EXCEPTION WHEN division_by_zero THEN END;
          END LOOP;
      END LOOP; END $$)"),
            "");

  db.run(R"(CREATE FUNCTION fare() RETURNS float8 LANGUAGE plpgsql
                AS $$ BEGIN RETURN network_cost('roads', 0, 1); END $$)");
  EXPECT_EQ(db.run("BEGIN; SELECT fare()"), "8");
  other.run("UPDATE roads SET cost = 3 WHERE id = 0");
  EXPECT_EQ(db.run("SELECT fare()"), "3");
  EXPECT_EQ(db.failure("SET ROLE pg_monitor; SELECT fare()"), "42501");
}

// Stable functions share their caller's snapshot, but not its settings.
TEST_F(Callers, ScalarExpressionsUnderSettingsOfTheirOwn) {
  db.run(R"(CREATE SCHEMA a; CREATE TABLE a.road AS SELECT 0 AS source, 1 AS target, 5 AS cost;
      CREATE SCHEMA b; CREATE TABLE b.road AS SELECT 0 AS source, 1 AS target, 7 AS cost;
      CREATE VIEW toll AS SELECT source, target, current_setting('town.toll')::integer AS cost FROM a.road;
      CREATE FUNCTION fare(network text) RETURNS float8 LANGUAGE plpgsql STABLE
          AS $$ BEGIN RETURN network_cost(network, 0, 1); END $$;
      CREATE FUNCTION in_a(network text) RETURNS float8 LANGUAGE plpgsql STABLE
          SET search_path = a, public SET town.toll = 1 AS $$ BEGIN RETURN fare(network); END $$;
      CREATE FUNCTION in_b(network text) RETURNS float8 LANGUAGE plpgsql STABLE
          SET search_path = b, public SET town.toll = 2 AS $$ BEGIN RETURN fare(network); END $$)");
  EXPECT_EQ(db.run("SELECT in_a('road'), in_b('road'), in_a('toll'), in_b('toll')"), "5|7|1|2");
}

TEST_F(Callers, AStatementThatWritesATableCannotRegisterIt) {
  db.run(R"(CREATE TABLE lanes (LIKE roads) PARTITION BY RANGE (id);
            CREATE TABLE all_lanes PARTITION OF lanes DEFAULT; INSERT INTO lanes TABLE roads)");
  for (const Text table : {"lanes", "all_lanes"})
    EXPECT_EQ(db.failure("WITH u AS (UPDATE " + table +
                         " SET cost = 1) SELECT roadknn_register_network('lanes')"),
              "55006");
  db.run("BEGIN; UPDATE lanes SET cost = 2; SELECT roadknn_register_network('lanes'); COMMIT");
  EXPECT_EQ(db.run("SELECT network_cost('lanes', 0, 1)"), "2");
}

TEST_F(Callers, ParallelWorkers) {
  db.run(R"(CREATE FUNCTION in_worker() RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE
                AS $$ BEGIN RETURN checked('roads', 'shops'); END $$)");
  db.run(force_parallel("on"));
  for (const Text level : {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"}) {
    db.run("BEGIN ISOLATION LEVEL " + level);
    EXPECT_NE(db.run("EXPLAIN ANALYZE SELECT in_worker()").find("Workers Launched: 1"), Text::npos);
    const Text before = db.run("SELECT in_worker()");
    other.run("DELETE FROM shops WHERE id = (SELECT max(id) FROM shops)");
    EXPECT_EQ(db.run("SELECT in_worker()") != before, level == "READ COMMITTED");
    const Text committed = checked(other);
    db.run(dearer);
    EXPECT_NE(db.run("SELECT in_worker()"), before);
    db.run("ROLLBACK");
    EXPECT_EQ(checked(other), committed);
  }
}

}  // namespace
}  // namespace cluster
