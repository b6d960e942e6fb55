-- knn_paths, network_paths and network_cost, against values worked by hand and against pgRouting.
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS pgrouting;
SELECT * FROM no_plan();

--   4 <-40- 3        20 and 21 are parallel, and 21 is the cheaper.
--   |      ||        10 is drawn from 2 to 1, and bends. 40 is one-way.
--  50    20  21      60 is an island.
--   1 --10- 2
CREATE TABLE roads (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, geom geometry);
INSERT INTO roads VALUES
    (10, 2, 1, 8, 8, 'SRID=32632;LINESTRING(80 0, 40 -30, 0 0)'),
    (20, 2, 3, 9, 9, 'SRID=32632;LINESTRING(80 0, 90 20, 80 40)'),
    (21, 2, 3, 4, 4, 'SRID=32632;LINESTRING(80 0, 80 40)'),
    (40, 3, 4, 8, -1, 'SRID=32632;LINESTRING(80 40, 0 40)'),
    (50, 1, 4, 4, 4, 'SRID=32632;LINESTRING(0 0, 0 40)'),
    (60, 5, 6, 1, 1, 'SRID=32632;LINESTRING(500 0, 510 0)');
CREATE TABLE stops (id bigint, edge_id bigint, fraction float8);
INSERT INTO stops VALUES (1, 40, 0.25), (2, 50, 0.75), (3, 60, 0.5);

SELECT results_eq(
    format($$SELECT rank, poi_id, cost, edges, ST_AsEWKT(geom)
             FROM knn_paths('roads', 'stops', roadknn_on_edge(50, 0.25), k => 5, algorithm => %L)$$, algorithm),
    $$VALUES (1, 2::bigint, 2::float8, '{50}'::bigint[], 'SRID=32632;LINESTRING(0 10,0 30)'),
             (2, 1, 15, '{50,10,21,40}', 'SRID=32632;LINESTRING(0 10,0 0,40 -30,80 0,80 40,60 40)')$$,
    'knn_paths cuts both ends and names the cheaper parallel edge: ' || algorithm)
FROM unnest('{auto,ine,swh,hierarchy}'::text[]) algorithm;

SELECT results_eq(
    format($$SELECT target_id, cost, edges, ST_AsText(geom)
             FROM network_paths('roads', 1, 'stops', 'inbound', %L)$$, algorithm),
    $$VALUES (2::bigint, 3::float8, '{50}'::bigint[], 'LINESTRING(0 30,0 0)'),
             (1, 10, '{40,50}', 'LINESTRING(60 40,0 40,0 0)')$$,
    'an inbound route runs from the target to the origin: ' || algorithm)
FROM unnest('{auto,ssmta,hierarchy}'::text[]) algorithm;

SELECT results_eq(
    $$SELECT target_id, cost, edges, ST_AsText(geom) FROM network_paths('roads', 2, ARRAY[NULL, 2, 5])$$,
    $$VALUES (2::bigint, 0::float8, '{}'::bigint[], 'LINESTRING(80 0,80 0)')$$,
    'a route that goes nowhere has no edges; NULL and unreachable targets have no row');
SELECT results_eq(
    $$SELECT cost, edges FROM network_paths('roads', roadknn_on_edge(40, 0.5), ARRAY[roadknn_on_edge(40, 0.25)])$$,
    $$VALUES (22::float8, '{40,50,10,21,40}'::bigint[])$$,
    'round the block, a one-way edge is named twice');
SELECT results_eq(
    $$SELECT poi_id, cost, edges
      FROM knn_paths('roads', 'stops', 'SRID=32632;MULTIPOINT(0 10, 80 30)'::geometry, k => 2)$$,
    $$VALUES (2::bigint, 2::float8, '{50}'::bigint[]), (1, 3, '{21,40}')$$,
    'each route leaves by the best of the origin''s entrances');

CREATE TABLE twins (id bigint, source bigint, target bigint, cost float8, geom geometry);
INSERT INTO twins VALUES (1, 1, 2, 8, 'LINESTRING(0 0, 8 0)'), (2, 2, 1, 16, 'LINESTRING(8 0, 0 0)');
SELECT results_eq(
    $$SELECT target_id, cost, edges, ST_AsText(geom)
      FROM network_paths('twins', 'POINT(4 1)'::geometry, ARRAY['POINT(6 1)', 'POINT(2 1)', 'POINT(0 0)']::geometry[])$$,
    $$VALUES (1::bigint, 2::float8, '{1}'::bigint[], 'LINESTRING(4 0,6 0)'),
             (2, 4, '{2}', 'LINESTRING(4 0,2 0)'), (3, 8, '{2}', 'LINESTRING(4 0,0 0)')$$,
    'of two rows for one street, the one that is travelled is named');

CREATE TABLE lines (id bigint, geom geometry);
INSERT INTO lines VALUES (7, 'LINESTRING(0 0, 4 0, 8 0, 12 0)'), (8, 'LINESTRING(4 0, 4 4)'),
                         (9, 'LINESTRING(8 -4, 8 0, 8 4)');
SELECT results_eq(
    $$SELECT cost, edges, ST_AsText(geom) FROM network_paths('lines', 'POINT(1 0)'::geometry, ARRAY['POINT(8 3)'::geometry])$$,
    $$VALUES (10::float8, '{7,9}'::bigint[], 'LINESTRING(1 0,4 0,8 0,8 3)')$$,
    'a line that is cut at its junctions is named once');

CREATE VIEW bare AS SELECT source, target, cost, reverse_cost FROM roads;
SELECT results_eq(
    $$SELECT cost, edges IS NULL, geom IS NULL FROM network_paths('bare', 1, ARRAY[3])$$,
    $$VALUES (12::float8, true, true)$$, 'without ids or geometry, those columns are NULL');
CREATE VIEW gap AS SELECT id, source, target, cost, reverse_cost, CASE WHEN id <> 10 THEN geom END AS geom FROM roads;
SELECT is((SELECT ST_AsText(geom) FROM network_paths('gap', 1, ARRAY[3], algorithm => 'ssmta')),
          'LINESTRING(0 0,80 0,80 40)', 'a row without a line is bridged');

SELECT is(network_cost('roads', 3, 4), 8::float8, 'network_cost with a one-way edge');
SELECT is(network_cost('roads', 4, 3), 16::float8, 'and against it');
SELECT is(network_cost('roads', 'SRID=32632;POINT(-5 10)'::geometry, roadknn_on_edge(10, 0.75)), 3::float8,
          'the two locations may be of different kinds');
SELECT is(network_cost('roads', 1, 5), NULL, 'no way is NULL');
SELECT is(network_cost('roads', 1, NULL::bigint), NULL, 'so is no target');

SELECT throws_like($$SELECT network_cost('roads', 1, 99)$$, 'the target names unknown vertex 99 %');
SELECT throws_like($$SELECT network_paths('roads', 1, ARRAY[2, 99])$$, 'target 2 names unknown vertex 99 %');
SELECT throws_like($$SELECT knn_paths('roads', 'stops', 99)$$, 'the origin names unknown vertex 99 %');
SELECT throws_like($$SELECT knn_paths('roads', 'stops', 1, k => -1)$$, 'k must not be negative%');
SELECT throws_like($$SELECT knn_paths('roads', 'stops', 1, algorithm => 'ssmta')$$, 'unknown algorithm "ssmta"');
SELECT throws_like($$SELECT network_paths('roads', 1, 'stops', algorithm => 'ine')$$, 'unknown algorithm "ine"');
SELECT throws_like($$SELECT network_paths('bare', 1, ARRAY[2], algorithm => 'ssmta')$$,
                   'algorithm "ssmta" needs coordinates%');

-- A grid with one-way streets, and costs of which no two sums are likely to be equal.
DO $$BEGIN PERFORM setseed(0.4); END$$;
CREATE TABLE grid AS
SELECT row_number() OVER () AS id, v AS source, v + step AS target, 1 + random() AS cost,
       CASE WHEN random() < 0.3 THEN -1 ELSE 1 + random() END AS reverse_cost,
       ST_MakeLine(ST_Point(v % 20, v / 20), ST_Point((v + step) % 20, (v + step) / 20)) AS geom
FROM generate_series(0, 399) v, unnest(ARRAY[1, 20]) step
WHERE v + step < 400 AND (step = 20 OR v % 20 < 19);
CREATE TABLE goals AS SELECT v AS id, v AS vertex_id FROM generate_series(3, 399, 11) v;
CREATE TABLE truth AS
SELECT end_vid AS id, round(sum(cost)::numeric, 8) AS cost,
       array_agg(edge ORDER BY path_seq) FILTER (WHERE edge >= 0) AS edges
FROM pgr_dijkstra('SELECT * FROM grid', 210, ARRAY(SELECT vertex_id FROM goals))
GROUP BY end_vid;
SELECT cmp_ok(count(*), '>', 30::bigint, 'most goals can be reached') FROM truth;
DO $$BEGIN PERFORM roadknn_register_network('grid', name => 'registered'); END$$;

SELECT results_eq(
    format('SELECT %s, round(cost::numeric, 8), edges FROM %s', id, format(call, network)),
    'SELECT * FROM truth ORDER BY cost', format(call, network) || ' agrees with pgRouting')
FROM unnest('{grid,registered}'::text[]) network,
     (VALUES ('poi_id', $$knn_paths(%L, 'goals', 210, k => NULL)$$),
             ('target_id', $$network_paths(%L, 210, 'goals')$$),
             ('target_id', $$network_paths(%L, 210, 'goals', algorithm => 'ssmta')$$),
             ('target_id', $$network_paths(%L, 210, 'goals', algorithm => 'hierarchy')$$)) calls (id, call);
SELECT results_eq(
    format('SELECT round(network_cost(%L, 210, id)::numeric, 8) FROM truth ORDER BY id', network),
    'SELECT cost FROM truth ORDER BY id', 'network_cost agrees with pgRouting: ' || network)
FROM unnest('{grid,registered}'::text[]) network;

SELECT * FROM finish();
ROLLBACK;
