-- Sources that are degenerate, that change under a warm cache, or that only the leader can read.
BEGIN;
SET client_min_messages = warning;
SELECT plan(15);

CREATE TABLE unmapped AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS cost, NULL::geometry AS geom;
SELECT is((SELECT cost FROM knn_network('unmapped', 'SELECT 1 AS id, 2 AS vertex_id', 1, algorithm => 'disbrw')),
          3::float8, 'a geometry column with no lines in it');
SELECT is((SELECT (cost, edges, geom)::text FROM knn_paths('unmapped', 'SELECT 1 AS id, 2 AS vertex_id', 1)),
          '(3,{1},)', 'gives routes without lines');

-- From vertex 4 of a straight road, POI 5 is one edge away, and POI 1 three that then become free.
CREATE TABLE road AS
SELECT n AS id, n AS source, n + 1 AS target, 100.0 AS cost, 100.0 AS reverse_cost,
       ST_MakeLine(ST_Point(100 * n, 0), ST_Point(100 * n + 100, 0)) AS geom
FROM generate_series(1, 5) n;
CREATE TABLE stops AS SELECT n AS id, n AS vertex_id FROM unnest(ARRAY[1, 5]) n;
DO $$ BEGIN PERFORM roadknn_register_network('road'), roadknn_register_pois('stops'); END $$;

CREATE VIEW answers AS
SELECT poi_id, cost FROM unnest('{hierarchy,ier,ta,ce}'::text[]) name, ann_sum('road', 'stops', ARRAY[4], algorithm => name)
UNION
SELECT poi_id, cost
FROM unnest('{hierarchy,swh,swh_landmarks,ier_astar,ier_labels,ier_gtree,road,disbrw}'::text[]) name,
     knn_network('road', 'stops', 4, algorithm => name);
CREATE VIEW centres AS
SELECT DISTINCT cost FROM unnest('{auto,ier,ta,ce}'::text[]) name, ann_center('road', ARRAY[1, 6], 'max', algorithm => name);

SELECT results_eq('TABLE answers', 'VALUES (5::bigint, 100::float8)', 'every index is built');
SELECT results_eq('TABLE centres', 'VALUES (250::float8)', 'also for centres');
UPDATE road SET cost = 0, reverse_cost = 0 WHERE id <= 3;
SELECT results_eq('TABLE answers', 'VALUES (1::bigint, 0::float8)', 'and each follows the new costs');
SELECT results_eq('TABLE centres', 'VALUES (100::float8)', 'also for centres');

CREATE TABLE apart AS SELECT 1 AS id, 'MULTILINESTRING((0 0, 10 0), (20 0, 30 0))'::geometry AS geom;
SELECT is((SELECT round(network_cost('apart', roadknn_on_edge(edge_id, fraction), ST_Point(30, 0)))
           FROM roadknn_snap('apart', ST_Point(20, 0))),
          10::float8, 'a snap to the start of a second part leads back to that part');

SELECT throws_ok($$SELECT knn_network('SELECT 1 AS source, 2 AS target, 1e300 AS cost', 'stops', 1)$$,
                 '54000', NULL, 'a cost past the limit is refused');
SELECT throws_ok($$SELECT knn_network('SELECT ST_Segmentize(''LINESTRING(0 0, 1000001 0)''::geometry, 1) AS geom', 'stops', 1)$$,
                 '54000', 'more than the limit of 1000000 points in a line', 'and so is a line');

CREATE TABLE origins AS SELECT 1 + n % 5 AS vertex FROM generate_series(1, 1000) n;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
-- `pois` is an expression.
CREATE FUNCTION is_parallel(pois text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (FORMAT json) SELECT count(*) FROM origins, knn_network(''road'', %s, vertex)', pois)
        INTO plan;
    RETURN plan::text LIKE '%Gather%';
END
$$;
SELECT ok(is_parallel($$'stops'$$), 'a join with a table can be parallel');
CREATE VIEW some_stops AS SELECT * FROM stops WHERE random() < 0.5;
SELECT ok(NOT is_parallel($$'some_stops'$$), 'but not with a view, which could give each worker other rows');
SELECT ok(NOT is_parallel($$'TABLE some_stops'$$), 'nor a query');
SELECT ok(NOT is_parallel($$format('TABLE %I', 'some_stops')$$), 'nor text that is not a constant');
CREATE FOREIGN DATA WRAPPER nothing;
CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
CREATE FOREIGN TABLE far_stops (id integer, vertex_id integer) SERVER nowhere;
CREATE TEMP TABLE own_stops AS TABLE stops;
SELECT ok(NOT is_parallel($$'far_stops'$$), 'nor a foreign table');
SELECT ok(NOT is_parallel($$'own_stops'$$), 'nor a temporary one');

SELECT * FROM finish();
ROLLBACK;
