// A cached answer takes the same rights as a SELECT, and names are only ever names.
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

const Text denied = "42501";
const Text ask = "SELECT answers('roads', 'shops')";

// `other` is the role "guest", who has no rights yet, and has had the cached answer before.
class Rights : public Town {
 protected:
  void SetUp() override {
    db.run("DROP ROLE IF EXISTS guest; CREATE ROLE guest");
    everything = checked(other);
    other.run("SET ROLE guest");
  }

  Text visible() {
    return other.run(R"(SELECT (SELECT string_agg(name, ' ' ORDER BY name) FROM roadknn_sources),
                               (SELECT string_agg(DISTINCT network, ' ') FROM roadknn_cache),
                               (SELECT string_agg(DISTINCT pois, ' ') FROM roadknn_cache))");
  }

  Text everything;
};

TEST_F(Rights, ByTable) {
  EXPECT_EQ(other.failure(ask), denied);
  EXPECT_EQ(visible(), "||");
  db.run("GRANT SELECT ON roads TO guest");
  EXPECT_EQ(other.failure(ask), denied);
  EXPECT_EQ(other.failure("SELECT roadknn_warm('roads', 'shops')"), denied);
  EXPECT_EQ(visible(), "roads|roads|");
  db.run("GRANT SELECT ON shops TO guest");
  EXPECT_EQ(other.run("PREPARE ask AS " + ask + "; EXECUTE ask"), everything);
  EXPECT_EQ(visible(), "roads shops|roads|shops");
  db.run("REVOKE SELECT ON roads FROM guest");
  EXPECT_EQ(other.failure("EXECUTE ask"), denied);
  EXPECT_EQ(other.failure("SELECT roadknn_snap('roads', crossing(1))"), denied);
}

TEST_F(Rights, ByColumn) {
  db.run(
      "GRANT SELECT (id, source, target, reverse_cost, geom) ON roads TO guest;"
      "GRANT SELECT (id, geom) ON shops TO guest; GRANT SELECT (id, vertex_id) ON drivers TO "
      "guest");
  EXPECT_EQ(other.failure(ask), denied);
  db.run("GRANT SELECT (cost) ON roads TO guest");
  EXPECT_EQ(other.run(ask), everything);

  db.run("SELECT answers('roads', 'drivers')");
  EXPECT_EQ(other.failure("SELECT answers('roads', 'drivers')"), denied) << "is_free is matched";
}

TEST_F(Rights, BySchema) {
  db.run(
      "CREATE SCHEMA shut; ALTER TABLE shops SET SCHEMA shut; GRANT SELECT ON roads, shut.shops TO "
      "guest");
  EXPECT_EQ(db.run("SELECT answers('roads', 'shut.shops')"), everything);
  EXPECT_EQ(other.failure("SELECT answers('roads', 'shut.shops')"), denied);
  EXPECT_EQ(other.failure("SET search_path = shut, public;" + ask), "42P01");
}

TEST_F(Rights, RowLevelSecurity) {
  db.run(
      "GRANT SELECT ON roads, shops TO guest; INSERT INTO shops VALUES (777, ST_Point('NaN', 1))");
  EXPECT_EQ(checked(other), everything);
  other.take_warnings();

  db.run(R"(ALTER TABLE shops ENABLE ROW LEVEL SECURITY;
            CREATE POLICY few ON shops USING (id < current_setting('town.below')::integer))");
  other.run("SET town.below = 10");
  const Text few = checked(other);
  EXPECT_NE(few, everything);
  other.run("SET town.below = 20");
  EXPECT_NE(checked(other), few);
  EXPECT_EQ(other.take_warnings(), "") << "a hidden row is not to be named";
  EXPECT_EQ(visible(), "roads shops|roads|");
  EXPECT_EQ(other.failure("SET row_security = off;" + ask), denied);

  db.run(
      "ALTER TABLE roads ENABLE ROW LEVEL SECURITY; CREATE POLICY most ON roads USING (id % 9 <> "
      "3)");
  const long built = builds(db, "topology") + builds(db, "pois");
  checked(other);
  other.run("SELECT roadknn_warm('roads', 'shops')");
  EXPECT_EQ(builds(db, "topology") + builds(db, "pois"), built);
  EXPECT_EQ(checked(db), everything);
  other.run("RESET ROLE");
  EXPECT_EQ(checked(other), everything);

  db.run("ALTER TABLE shops OWNER TO guest; ALTER TABLE roads OWNER TO guest");
  other.run("SET ROLE guest");
  EXPECT_EQ(checked(other), everything);
  db.run("ALTER TABLE shops FORCE ROW LEVEL SECURITY");
  EXPECT_NE(checked(other), everything);
}

TEST_F(Rights, OnlyTheOwnerRegisters) {
  db.run(
      "GRANT ALL ON ALL TABLES IN SCHEMA public TO guest; GRANT CREATE ON SCHEMA public TO guest;"
      "SELECT roadknn_register_pois('shops', 'stores')");
  other.run("CREATE TABLE mine AS TABLE shops; SELECT roadknn_register_pois('mine')");
  for (const Text sql :
       {"SELECT roadknn_register_network('roads')", "SELECT roadknn_unregister('shops')",
        "SELECT roadknn_register_pois('shops', 'new')",
        "SELECT roadknn_register_pois('mine', 'stores')",
        "UPDATE roadknn_registrations SET cost = 'id' WHERE name = 'roads'",
        "UPDATE roadknn_registrations SET relation = 'shops' WHERE name = 'mine'",
        "DELETE FROM roadknn_registrations", "SET roadknn.cache_size = 0"})
    EXPECT_EQ(other.failure(sql), denied) << sql;
  EXPECT_EQ(other.failure("SELECT roadknn_register_pois('mine', 'roads')"), "42P07");

  other.run("DELETE FROM shops WHERE id = 1; DELETE FROM roadknn_changes");
  EXPECT_EQ(other.number("SELECT count(*) FROM roadknn_changes"), 0);
  EXPECT_NE(checked(other), everything);
}

TEST_F(Rights, AWriterNeedsNoRightOnOurTables) {
  db.run("GRANT INSERT ON shops TO guest");
  other.run("INSERT INTO shops VALUES (50, crossing(1))");
  EXPECT_NE(checked(db), everything);
}

TEST_F(Rights, AViewsCodeRunsAsTheCaller) {
  db.run(
      R"(GRANT SELECT ON roads TO guest; CREATE VIEW own AS SELECT * FROM shops WHERE current_user <> 'guest' OR id < 5;
            GRANT SELECT ON own TO guest; SELECT roadknn_register_pois('own'))");
  sources = "'roads', 'own'";
  EXPECT_EQ(checked(db), everything);
  EXPECT_NE(checked(other), everything);
}

using Names = Town;

TEST_F(Names, OddIdentifiers) {
  const Text table = R"("a.b ""c""; --"."Select 'é' %s")";
  db.run(R"(CREATE SCHEMA "a.b ""c""; --"; CREATE TABLE )" + table +
         R"( ("I'd", "from", "$1", "x\y, ""z""", "%n", "Geom", " ") AS TABLE roads;
            ALTER TABLE )" +
         table + R"( ADD PRIMARY KEY ("I'd"))");
  const Text name = db.run("SELECT roadknn_register_network($t$" + table +
                           R"($t$, id => 'I''d', source => 'from', target => '$1',
      cost => 'x\y, "z"', reverse_cost => '%n', matching => '{" ": "a"}'))");
  sources = "$t$" + name + "$t$, 'shops', 'TABLE roads'";
  expect_seen("UPDATE roads SET cost = 1 WHERE id < 99; UPDATE " + table +
              R"( SET "x\y, ""z""" = 1 WHERE "I'd" < 99)");
  EXPECT_EQ(other.take_warnings(), "");
  db.run("SELECT roadknn_unregister($t$" + name + "$t$)");
}

TEST_F(Names, ASearchPathFullOfLookalikes) {
  db.run(R"(CREATE SCHEMA trap;
            CREATE FUNCTION trap.sprung(integer, bigint) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RAISE ''sprung''; END';
            CREATE OPERATOR trap.= (LEFTARG = integer, RIGHTARG = bigint, FUNCTION = trap.sprung);
            CREATE FUNCTION trap.roadknn_track() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''sprung''; END';
            CREATE TABLE trap.roadknn_changes (); CREATE TABLE trap.roadknn_registrations ();
            CREATE TABLE trap.shops (); CREATE TYPE trap.geometry AS ())");
  const Text qualified = "SELECT public.answers('public.roads', 'public.shops')";
  other.run(
      "SET search_path = trap, pg_catalog; CREATE TEMP TABLE roads (); SELECT "
      "public.roadknn_register_pois('public.shops')");
  const Text before = other.run(qualified);
  other.run("DELETE FROM public.shops WHERE id < 3; UPDATE public.roads SET cost = 1 WHERE id < 3");
  EXPECT_NE(checked(db), before);
  EXPECT_EQ(other.run(qualified), checked(db));
  EXPECT_EQ(other.run("SET search_path = '';" + qualified), checked(db));
}

// Each of these is a closer match for a call in the install script than the built-in function.
TEST_F(Names, LookalikesPlantedBeforeTheInstall) {
  create_database("planted", "template0");
  Connection planted(address("planted"));
  for (const Text signature :
       {"format(text, text, text) RETURNS text", "format(text, text, text, text) RETURNS text",
        "pg_extension_config_dump(text, text) RETURNS void",
        "has_any_column_privilege(regclass, text) RETURNS boolean"})
    planted.run("CREATE FUNCTION " + signature +
                " LANGUAGE plpgsql AS 'BEGIN RAISE ''sprung''; END'");
  planted.run(R"(CREATE SCHEMA gis; CREATE EXTENSION postgis SCHEMA gis; CREATE EXTENSION roadknn;
                 CREATE TABLE kiosks (id integer, vertex_id integer); SELECT roadknn_register_pois('kiosks'))");
  EXPECT_EQ(planted.run("SELECT name FROM roadknn_sources"), "kiosks");
}

TEST_F(Names, PostgisAndRoadknnInSchemasOfTheirOwn) {
  create_database("apart", "template0");
  Connection apart(address("apart"));
  apart.run(R"(CREATE SCHEMA gis; CREATE SCHEMA knn; CREATE SCHEMA moved;
      CREATE EXTENSION postgis SCHEMA gis; CREATE EXTENSION roadknn SCHEMA knn;
      CREATE TABLE street AS SELECT 1 AS id, 8 AS cost, 'SRID=4326;LINESTRING(0 0, 0.004 0)'::gis.geometry AS geom;
      CREATE TABLE kiosk AS SELECT 7 AS id, gis.ST_Transform(gis.ST_Point(0.001, 0, 4326), 3857) AS geom;
      SELECT knn.roadknn_register_network('street'), knn.roadknn_register_pois('kiosk'))");
  const Text call = ".knn_network('street', 'kiosk', gis.ST_Point(0, 0, 4326))";
  EXPECT_EQ(apart.run("SELECT poi_id, round(cost) FROM knn" + call), "7|2");
  apart.run("ALTER EXTENSION roadknn SET SCHEMA moved; UPDATE street SET cost = 16");
  EXPECT_EQ(apart.run("SELECT poi_id, round(cost) FROM moved" + call), "7|4");
  EXPECT_EQ(apart.take_warnings(), "");
}

}  // namespace
}  // namespace cluster
