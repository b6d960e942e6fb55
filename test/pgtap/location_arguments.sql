-- One location where several are expected, several where one is, and options that ask for nothing.
SET client_min_messages = error;
SELECT * FROM no_plan();

-- Vertex n is at x = 10 n, and each edge costs 1.
CREATE TABLE path AS
SELECT n AS id, n AS source, n + 1 AS target, 1 AS cost, 1 AS reverse_cost,
       ST_MakeLine(ST_Point(10 * n, 0), ST_Point(10 * n + 10, 0)) AS geom
FROM generate_series(1, 9) n;
CREATE TABLE shops (id, vertex_id) AS VALUES (7, 1), (8, 10);

SELECT results_eq(format($$SELECT target_id, cost, edges FROM network_paths('path', ST_Point(10, 0), %s)$$, target),
                  $$VALUES (1::bigint, 3::float8, '{1,2,3}'::bigint[])$$, 'network_paths to ' || target)
FROM unnest(ARRAY['ST_Point(40, 0)', 'ST_Point(40, 0)::geography', '4', '4::bigint', $$'4'$$, 'roadknn_on_edge(3, 1)',
                  $$'POINT(40 0)'$$, $$' point (40 0)'$$, $$'SRID=0;POINT(40 0)'$$, $$'MULTIPOINT(90 0, 40 0)'$$,
                  $$'{"type": "Point", "coordinates": [40, 0]}'$$, $$'{4}'$$, $$'{"POINT(40 0)"}'$$]) target;
SELECT is_empty(format($$SELECT * FROM network_paths('path', 1, %s)$$, target), 'no route to ' || target)
FROM unnest(ARRAY['NULL', 'NULL::geometry', 'NULL::bigint', $$'POINT EMPTY'$$]) target;

SELECT results_eq(format($$SELECT poi_id, cost FROM %s('path', 'shops', ST_Point(40, 0), k => 1)$$, function),
                  $$VALUES (7::bigint, 3::float8)$$, function || ' from one point')
FROM unnest('{knn_join,idsj,ann_sum,ann_max}'::text[]) function;
SELECT is(cost, 0::float8, 'ann_center of one point') FROM ann_center('path', ST_Point(40, 0));

CREATE TABLE "4" AS SELECT 5 AS id, 10 AS vertex_id;
CREATE TABLE points_empty AS TABLE "4";
SELECT results_eq(format($$SELECT target_id, cost FROM network_paths('path', 1, %L)$$, name),
                  $$VALUES (5::bigint, 9::float8)$$, 'the table ' || name || ' is still a table')
FROM unnest('{4,points_empty}'::text[]) name;
SELECT throws_ok($$SELECT network_paths('path', 1, 'points')$$, '42P01', 'target source "points" does not exist');

SELECT throws_ok(format($$SELECT knn_network('path', 'shops', %L)$$, origin), '22P02', format('"%s" is not a location', origin))
FROM unnest(ARRAY['shops', 'TABLE shops', '{1,2}', '4.5', '40, 0']) origin;
SELECT throws_ok($$SELECT knn_network('path', ST_Point(40, 0), 1)$$, '42P01', 'a geometry cannot be the POI source');
SELECT throws_ok($$SELECT network_cost(ST_Point(40, 0), 1, 2)$$, '42P01', 'a geometry cannot be the network');

SELECT is_empty(format($$SELECT * FROM %s('path', 'shops', '1', %s)$$, function, option), function || ' with ' || option)
FROM unnest('{knn_network,knn_paths,knn_join,idsj,ann_sum,ann_max}'::text[]) function,
     unnest(ARRAY['k => 0', 'max_cost => -1', 'among => ARRAY(SELECT id FROM shops WHERE false)']) option;
SELECT is_empty($$SELECT * FROM knn_catchments('path', 'shops', max_cost => -1)$$, 'knn_catchments with max_cost => -1');
SELECT is(count(*), 2::bigint, 'array_agg of no rows is NULL, which means all POIs')
FROM knn_network('path', 'shops', 1, k => 5, among => (SELECT array_agg(id) FROM shops WHERE false));

-- Points are read without PostGIS where they are stored as the last one was. A MultiPoint never is.
CREATE TABLE coast AS SELECT 1 AS id, 'SRID=4326;LINESTRING(0 0, 0.01 0.005)'::geometry AS geom;
CREATE TABLE bathers AS
SELECT n AS id, CASE WHEN n % 11 = 0 THEN ST_SetSRID('POINT EMPTY'::geometry, 4326)
                     WHEN n % 13 = 0 THEN ST_Point('NaN', 'NaN', 4326)
                     WHEN n % 17 = 0 THEN ST_PointM(x, x / 2, 7, 4326)
                     WHEN n % 19 = 0 THEN ST_Point(x, x, 4326)
                     ELSE ST_Transform(ST_Point(x, x / 2, 4326), (ARRAY[4326, 3857, 32631])[1 + n / 3 % 3]) END AS geom
FROM generate_series(1, 200) n, LATERAL (VALUES (n / 20000::float8)) v (x);
SELECT results_eq(format('SELECT id, s.fraction, s.distance FROM bathers, roadknn_snap(''coast'', %s) s', point),
                  format('SELECT id, s.fraction, s.distance FROM bathers, roadknn_snap(''coast'', ST_Multi(%s::geometry)) s
                          WHERE id %% 13 <> 0', point), 'one form of point after another: ' || point)
FROM unnest(ARRAY['bathers.geom', 'ST_Transform(nullif(bathers.geom, ST_Point(''NaN'', ''NaN'', 4326)), 4326)::geography']) point;

SELECT * FROM finish();
