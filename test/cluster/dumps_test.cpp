// Dumps of a part of a database, and views that are computed again when they are restored.
#include "test/cluster/support/server.h"
#include "test/cluster/support/town.h"

namespace cluster {
namespace {

const Text restore = " town | psql -Xq -v ON_ERROR_STOP=1 copy";
const Text names = "SELECT string_agg(name, ' ' ORDER BY name) FROM roadknn_sources";
const Text triggers = "SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'roadknn%'";

class Dumps : public Town {
 protected:
  void SetUp() override { create_database("copy", "template0"); }

  void expect_tracked(Connection& copy) {
    EXPECT_EQ(checked(copy), checked(db));
    EXPECT_EQ(rows_scanned(copy, "roads"), 0);
    copy.run("UPDATE roads SET cost = 1");
    EXPECT_NE(checked(copy), checked(db));
    EXPECT_EQ(copy.take_warnings(), "");
  }
};

TEST_F(Dumps, WithoutOneTableOrSchema) {
  db.run(R"(CREATE SCHEMA spare; CREATE TABLE spare.kiosks AS TABLE shops;
            SELECT roadknn_register_pois('spare.kiosks'))");
  shell("pg_dump -T drivers -N spare" + restore);
  Connection copy(address("copy"));
  EXPECT_EQ(copy.run(names), "roads shops");
  EXPECT_EQ(copy.number("SELECT count(*) FROM roadknn_registrations"), 2);
  expect_tracked(copy);

  shell("pg_dump --clean --if-exists --inserts -T drivers -N spare" + restore);
  EXPECT_EQ(copy.run(names), "roads shops");
  expect_tracked(copy);
}

TEST_F(Dumps, TheSchemaAndThenTheData) {
  shell("pg_dump --schema-only" + restore);
  Connection copy(address("copy"));
  EXPECT_EQ(copy.number(triggers), 6);
  copy.run("SELECT roadknn_register_network('roads'), roadknn_unregister('drivers')");
  EXPECT_EQ(copy.number(triggers), 4);
  EXPECT_EQ(copy.failure("SELECT roadknn_unregister('drivers')"), "42704");

  shell("pg_dump --data-only -T drivers" + restore);
  copy.run("SELECT roadknn_unregister(name) FROM roadknn_sources WHERE name = 'drivers'");
  EXPECT_EQ(copy.run(names), "roads shops");
  EXPECT_EQ(copy.number(triggers), 4);
  expect_tracked(copy);
}

TEST_F(Dumps, MaterializedViewsOverNamesWithoutASchema) {
  db.run(R"(CREATE TABLE homes AS SELECT id, vertex_id FROM drivers WHERE id < 9;
            SELECT roadknn_register_network('roads', 'walk', directed => false);
            CREATE MATERIALIZED VIEW areas AS SELECT * FROM knn_catchments('roads', 'shops');
            CREATE MATERIALIZED VIEW nearest AS SELECT * FROM knn_join('walk', 'shops', 'homes', 2))");
  shell("pg_dump" + restore);
  Connection copy(address("copy"));
  for (const Text view : {"areas", "nearest"}) {
    const Text rows = "SELECT v::text FROM " + view + " v ORDER BY 1";
    EXPECT_NE(db.run(rows), "");
    EXPECT_EQ(copy.run(rows), db.run(rows));
  }
}

TEST_F(Dumps, WithoutASearchPathOnlyAnUnmistakableNameIsFound) {
  const Text ask = "SELECT public.answers('roads', 'shops')";
  EXPECT_EQ(other.run("SET search_path = pg_catalog, pg_temp;" + ask), checked(db));
  EXPECT_EQ(db.failure("SET search_path = misspelt;" + ask), "42P01");

  db.run("CREATE SCHEMA second; CREATE TABLE second.shops ()");
  EXPECT_EQ(other.failure(ask), "42P01");
  db.run("DROP TABLE second.shops; DROP ROLE IF EXISTS guest; CREATE ROLE guest");
  db.run("ALTER TABLE shops OWNER TO guest; GRANT SELECT ON roads TO guest");
  EXPECT_EQ(other.failure(ask), "42P01") << "another role's table";
  EXPECT_EQ(other.run("SET ROLE guest;" + ask), checked(db));
}

}  // namespace
}  // namespace cluster
