// Plans know of the sources that calls name: they lock them, and use workers only where that is
// safe.
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

// The POI nearest to vertex 0 is 1 in "stops", and 2 in the sources that no worker can read.
class Plans : public Town {
 protected:
  void SetUp() override {
    db.run(R"(CREATE TABLE stops AS SELECT 1 AS id, 5 AS vertex_id;
              CREATE TEMP TABLE own_stops AS SELECT 2 AS id, 5 AS vertex_id;
              CREATE FUNCTION unsafe() RETURNS boolean LANGUAGE plpgsql STABLE PARALLEL UNSAFE
                  AS $$ BEGIN RETURN set_config('town.asked', 'yes', false) = 'yes'; END $$;
              CREATE VIEW unsafe_stops AS SELECT 2 AS id, 5 AS vertex_id WHERE unsafe();
              SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
              SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off)");
  }

  bool has_workers(const Text& query) {
    const Text plan = db.run("EXPLAIN ANALYZE " + query);
    return plan.find("Workers Launched: 1") != Text::npos ||
           plan.find("Workers Launched: 2") != Text::npos;
  }

  const Text join =
      "SELECT count(*), max(poi_id) FROM drivers, knn_network('roads', 'stops', vertex_id, 1)";
};

TEST_F(Plans, APartOfTheQueryThatIsPlannedBeforeTheCall) {
  for (const Text pois : {"stops", "own_stops", "unsafe_stops", "TABLE unsafe_stops"}) {
    const Text call = "knn_network('roads', '" + pois + "', 0, 1)";
    for (const Text& query :
         {"WITH c AS MATERIALIZED (SELECT count(*) FROM drivers) SELECT count, poi_id FROM c, " +
              call,
          "WITH c AS MATERIALIZED (SELECT count(*) FROM drivers) "
          "SELECT count, (SELECT poi_id FROM " +
              call + ") FROM c",
          "SELECT * FROM (SELECT count(*) FROM drivers) c, (SELECT poi_id FROM " + call +
              " LIMIT 1) n"}) {
      EXPECT_EQ(db.run(query), pois == "stops" ? "2000|1" : "2000|2") << query;
      EXPECT_EQ(has_workers(query), pois == "stops") << query;
    }
  }
}

TEST_F(Plans, APreparedPlanAfterSetRoleIntoRowSecurity) {
  db.run(
      R"(DROP ROLE IF EXISTS guest; CREATE ROLE guest; GRANT SELECT ON roads, stops, drivers TO guest;
            INSERT INTO stops VALUES (2, 5); ALTER TABLE stops ENABLE ROW LEVEL SECURITY;
            CREATE POLICY few ON stops USING (id = 2 AND unsafe()); PREPARE ask AS )" +
      join);
  EXPECT_TRUE(has_workers("EXECUTE ask"));
  EXPECT_EQ(db.run("EXECUTE ask"), "2000|1");
  EXPECT_EQ(db.run("SET ROLE guest; EXECUTE ask"), "2000|2");
  db.run("RESET ROLE");
  EXPECT_TRUE(has_workers("EXECUTE ask"));
}

TEST_F(Plans, APreparedPlanAfterItsNameHasComeToMeanSomethingElse) {
  db.run("PREPARE ask AS " + join);
  for (const Text change : {"CREATE TEMP TABLE stops AS TABLE own_stops",
                            "DROP TABLE stops; ALTER VIEW unsafe_stops RENAME TO stops",
                            "DELETE FROM stops; ALTER TABLE own_stops INHERIT stops"}) {
    EXPECT_TRUE(has_workers("EXECUTE ask"));
    db.run("BEGIN;" + change);
    EXPECT_EQ(db.run("EXECUTE ask"), "2000|2") << change;
    db.run("ROLLBACK");
  }
}

TEST_F(Plans, CheckingATemporaryTable) {
  db.run("CREATE TEMP TABLE own_roads AS TABLE roads; INSERT INTO own_stops VALUES (3, 999)");
  const Text check = "SELECT * FROM roadknn_check('own_roads', 'own_stops')";
  const Text findings = db.run(check);
  EXPECT_NE(findings.find("{3}"), Text::npos) << findings;
  db.run(force_parallel("on"));
  EXPECT_EQ(db.run(check), findings);
}

TEST_F(Plans, EveryFunctionThatNamesASourceTellsThePlanner) {
  EXPECT_EQ(db.run(R"(SELECT string_agg(p.oid::regprocedure::text, ' ')
                      FROM pg_proc p JOIN pg_depend ON objid = p.oid AND deptype = 'e'
                      WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'roadknn')
                        AND pronargs > 1 AND proargnames[1] = 'network' AND provolatile = 's'
                        AND prosupport = 0)"),
            "");
}

TEST_F(Plans, ACachedPlanThatWaitsForAReloadSeesTheNewRows) {
  db.run(R"(CREATE TABLE parts (LIKE stops) PARTITION BY RANGE (id);
            CREATE TABLE part PARTITION OF parts DEFAULT; INSERT INTO parts TABLE stops;
            SELECT roadknn_register_pois('stops');
            CREATE FUNCTION ask() RETURNS bigint LANGUAGE plpgsql
                AS $$ BEGIN RETURN (SELECT poi_id FROM knn_network('roads', 'stops', 0, 1)); END $$;
            PREPARE ask AS SELECT poi_id FROM knn_network('roads', 'stops', 0, 1);
            PREPARE ask_from AS SELECT poi_id FROM knn_network('roads', 'stops', $1::bigint, 1);
            PREPARE ask_parts AS SELECT poi_id FROM knn_network('roads', 'parts', 0, 1))");
  int id = 10;
  for (const Text query :
       {"SELECT ask()", "EXECUTE ask", "EXECUTE ask_from(0)", "EXECUTE ask_parts"}) {
    db.run(query);
    const Text table = query == "EXECUTE ask_parts" ? "part" : "stops";
    const Text new_id = std::to_string(++id);
    other.run("BEGIN; TRUNCATE " + table + "; INSERT INTO " + table + " VALUES (" + new_id +
              ", 5)");
    db.send(query);
    await(other, "SELECT pg_blocking_pids(" + db.pid() + ") <> '{}'");
    other.run("COMMIT");
    EXPECT_EQ(db.receive(), new_id) << query;
  }
}

}  // namespace
}  // namespace cluster
