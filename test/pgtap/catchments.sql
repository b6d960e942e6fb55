-- knn_catchments: small cases worked out on paper, and a town against knn_network and PostGIS.
SET client_min_messages = warning;
SELECT plan(16);

-- 1 --- 2 --> 3 --- 4, with edges 8 long that cost 8. POI 10 is at vertex 1, and 20 in edge 2.
CREATE TABLE line AS
SELECT n AS id, n AS source, n + 1 AS target, 8.0::float8 AS cost,
       CASE WHEN n = 2 THEN -1 ELSE 8 END::float8 AS reverse_cost,
       ST_MakeLine(ARRAY[ST_Point(8 * n, 0), ST_Point(8 * n + 4, 0), ST_Point(8 * n + 8, 0)]) AS geom
FROM generate_series(1, 3) n;
CREATE TABLE shops (id bigint, edge_id bigint, fraction float8);
INSERT INTO shops VALUES (10, 1, 0), (20, 2, 0.5);

CREATE FUNCTION stretches(arguments text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found text;
BEGIN
    EXECUTE format($q$SELECT string_agg(format('%%s:%%s-%%s=%%s', edge_id, from_fraction, to_fraction, poi_id), ' ')
                      FROM knn_catchments(%s)$q$, arguments) INTO found;
    RETURN found;
END
$$;

SELECT is(stretches($$'line', 'shops'$$), '1:0-0.75=10 1:0.75-1=20 2:0-0.5=20',
          'past the last POI of a one-way street there is no catchment');
SELECT is(stretches($$'line', 'shops', direction => 'inbound'$$),
          '1:0-1=10 2:0-0.5=10 2:0.5-1=20 3:0-1=20', 'inbound follows the traffic from the POIs');
SELECT is(stretches($$'line', 'shops', max_cost => 2$$), '1:0-0.25=10 2:0.25-0.5=20',
          'max_cost cuts stretches inside edges');
SELECT is(stretches($$'line', 'shops', among => '{20, 99}'$$), '1:0-1=20 2:0-0.5=20',
          'among leaves the other POIs out');
SELECT is(stretches($$'line', 'shops', among => '{}'$$), NULL, 'among nobody there are no rows');
SELECT is(stretches($$'line', 'SELECT unnest(ARRAY[7, 5]) AS id, 1 AS vertex_id'$$), '1:0-1=5',
          'the lower id wins a tie');
SELECT is((SELECT string_agg(ST_AsText(geom), ' ') FROM knn_catchments('line', 'shops')),
          'LINESTRING(8 0,12 0,14 0) LINESTRING(14 0,16 0) LINESTRING(16 0,20 0)',
          'lines are cut at the fractions');
SELECT results_eq(
    $$SELECT poi_id, edge_id, from_fraction, to_fraction, geom IS NULL
      FROM knn_catchments('SELECT source, target, cost FROM line', 'SELECT 1 AS id, 2 AS vertex_id')$$,
    $$VALUES (1::bigint, NULL::bigint, 0::float8, 1::float8, true)$$,
    'edges need neither ids nor geometry');
SELECT throws_ok($$SELECT * FROM knn_catchments('line', 'shops', direction => 'up')$$, '22023', NULL,
                 'an unknown direction is an error');
SELECT results_eq(
    $$SELECT count(*) FROM unnest('{0, 2, 100}'::float8[]) m, knn_catchments('line', 'shops', m)
      GROUP BY m ORDER BY m$$,
    $$VALUES (2::bigint), (3)$$, 'each call of a LATERAL join has its own options');

CREATE TABLE town AS
SELECT row_number() OVER (ORDER BY a, b) AS id, a AS source, b AS target,
       10 + (a * 7 + b * 13) % 17 / 3.0::float8 AS cost,
       CASE WHEN (a + 2 * b) % 7 = 0 THEN -1 ELSE 10 + (a + b) % 5 END::float8 AS reverse_cost,
       ST_MakeLine(ST_Point(a % 12 * 100, a / 12 * 100, 3857),
                   ST_Point(b % 12 * 100, b / 12 * 100, 3857)) AS geom
FROM generate_series(0, 143) a, LATERAL (VALUES (a + 1), (a + 12)) next (b)
WHERE b < 144 AND (b = a + 12 OR b % 12 > 0);
ALTER TABLE town ADD PRIMARY KEY (id);
CREATE TABLE schools (id integer PRIMARY KEY, edge_id bigint, fraction float8);
INSERT INTO schools SELECT n, 1 + n * 53 % 264, n % 5 / 4.0 FROM generate_series(1, 9) n;
DO $$ BEGIN PERFORM roadknn_register_network('town'), roadknn_register_pois('schools'); END $$;

CREATE FUNCTION disagreements(way text) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*)
    FROM town e
    CROSS JOIN unnest('{0.0137, 0.3119, 0.6421, 0.9871}'::float8[]) f
    LEFT JOIN knn_catchments('town', 'schools', 45, way) c
           ON c.edge_id = e.id AND f BETWEEN c.from_fraction AND c.to_fraction
    LEFT JOIN LATERAL knn_network('town', 'schools', roadknn_on_edge(e.id, f), 1, 45, way) n ON true
    WHERE c.poi_id IS DISTINCT FROM n.poi_id
$$;

SELECT is((SELECT count(DISTINCT poi_id) FROM knn_catchments('town', 'schools')), 9::bigint,
          'every school has a catchment');
SELECT is(disagreements('outbound'), 0::bigint, 'outbound agrees with knn_network');
SELECT is(disagreements('inbound'), 0::bigint, 'inbound agrees with knn_network');
SELECT ok((SELECT bool_and(ST_SRID(c.geom) = 3857 AND ST_HausdorffDistance(
                           c.geom, ST_LineSubstring(e.geom, from_fraction, to_fraction)) < 1e-6)
           FROM knn_catchments('town', 'schools') c JOIN town e ON e.id = c.edge_id),
          'lines agree with ST_LineSubstring');

DELETE FROM schools WHERE id = 3;
INSERT INTO schools VALUES (30, 100, 0.4);
UPDATE town SET cost = 2 * cost WHERE id % 3 = 0;
SELECT is((SELECT array_agg(DISTINCT poi_id) FROM knn_catchments('town', 'schools') WHERE poi_id IN (3, 30)),
          '{30}', 'catchments follow the POIs');
SELECT is(disagreements('outbound'), 0::bigint, 'and the costs');

SELECT * FROM finish();
