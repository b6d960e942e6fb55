# shellcheck shell=bash
# Fifteen minutes by car from the middle of a city, by legal routes, with its streets and its area.
# The peer ignores the turn rules, and outlines the vertices that it reaches.

map=$ROADKNN_DATA/${DATASET_FILE[$SECTION_DATASET]}
[[ $map == *.pbf ]] || die "name a dataset from OpenStreetMap, as in isochrones:porto"
forget
sql -c 'DROP SCHEMA IF EXISTS imported CASCADE'
quietly roadknn-import osm "$map" --schema imported
sql -c 'CREATE TABLE imported.junctions AS
        SELECT DISTINCT ON (vertex) vertex AS id, point AS geom FROM imported.car,
          LATERAL (VALUES (source, ST_StartPoint(geom)), (target, ST_EndPoint(geom))) ends (vertex, point)' \
  -c 'ALTER TABLE imported.junctions ADD PRIMARY KEY (id)' -c 'ANALYZE imported.junctions'
origin=$(value "SELECT source FROM imported.car WHERE highway = 'primary'
                ORDER BY geom <-> (SELECT ST_GeometricMedian(ST_Collect(geom)) FROM imported.junctions), id LIMIT 1")

ours=$(warm_ms "SELECT ST_NPoints(geom), ST_NPoints(streets)
                FROM network_isochrones('imported.car', ARRAY[$origin], ARRAY[900])" 9)
area=$(warm_ms "SELECT ST_NPoints(geom) FROM network_isochrones('imported.car', $origin, ARRAY[900])" 9)
peer=$(warm_ms "SELECT ST_NPoints(ST_ConcaveHull(ST_Collect(geom), 0.1))
                FROM pgr_drivingDistance('SELECT id, source, target, cost, reverse_cost FROM imported.car', $origin, 900)
                JOIN imported.junctions ON id = node" 3)
report "15 minutes by car" "$ours" ms "pgr_drivingDistance + hull" "$peer" faster 10
report "  reading only the area" "$area" ms "pgr_drivingDistance + hull" "$peer" faster 10
forget
sql -c 'DROP SCHEMA imported CASCADE'
