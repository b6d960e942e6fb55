-- roadknn_check: each fault is planted in a clean town, and must be all that is found.
\ir support/streets.sql
SELECT * FROM no_plan();

CREATE FUNCTION found(network text, pois text DEFAULT NULL) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(format('%s: %s %s %s', severity, count, problem, examples), '; ') FROM roadknn_check(network, pois)
$$;
-- A point so many metres east and north of the town's north-east corner, which is vertex 121.
CREATE FUNCTION corner(east float8, north float8) RETURNS geometry LANGUAGE sql AS $$
    SELECT CASE WHEN (east, north) = (0, 0) THEN point ELSE ST_Project(point::geography, sqrt(east ^ 2 + north ^ 2), atan2(east, north))::geometry END
    FROM (SELECT ST_EndPoint(geom) FROM clean WHERE target = 121 LIMIT 1) c (point)
$$;
CREATE VIEW lines AS SELECT id, way AS oneway, geom FROM streets;

SELECT is(found('clean', 'shops'), NULL, 'nothing is wrong with the clean town');
SELECT is(found('lines', 'shops'), NULL, 'or its bare lines, bridge and all');
SELECT is(found('SELECT source, target, cost, reverse_cost FROM clean'), NULL, 'or without geometry');
SELECT is(found('SELECT * FROM clean WHERE false', 'SELECT * FROM shops WHERE false'), NULL, 'or with no rows');
SELECT throws_ok('SELECT roadknn_check(NULL)', 'network must not be NULL');

-- Connections

CREATE TABLE flawed AS TABLE clean;
INSERT INTO flawed VALUES
    (301, 201, 202, 9, 9, ST_MakeLine(corner(100, 100), corner(200, 100))),
    (302, 202, 203, 9, 9, ST_MakeLine(corner(200, 100), corner(300, 100))),
    (303, 121, 204, 9, -1, ST_MakeLine(corner(0, 0), corner(0, 50))),
    (304, 205, 121, 9, -1, ST_MakeLine(corner(50, 0), corner(0, 0))),
    (305, 121, 201, -1, 'Infinity', ST_MakeLine(corner(0, 0), corner(100, 100)));
SELECT is(found('flawed'), 'warning: 2 edges in one-way traps {303,304}; warning: 2 edges on islands {301,302}; '
                           'info: 1 closed edges {305}', 'islands, traps and closed edges');
SELECT is(found(roadknn_register_network('flawed', 'walk', directed => false)),
          'warning: 2 edges on islands {301,302}; info: 1 closed edges {305}', 'under the options of a registration');
SELECT is((SELECT ST_Distance(('SRID=4326;POINT' || substring(hint FROM 'One is at (\(.*\))'))::geography, corner(150, 100)) < 1
                  AND examples = '{}'
           FROM roadknn_check('SELECT source, target, cost, reverse_cost, geom FROM flawed') WHERE problem = 'edges on islands'),
          true, 'anonymous edges are pointed at by their place');
SELECT is(found('SELECT id, source, target, abs(cost) AS cost FROM clean'),
          'error: 221 edges unreachable because each row is read as one-way {1,2,3,4,5}', 'two-way rows read as one-way');

-- Line ends

CREATE FUNCTION with_line(a geometry) RETURNS text LANGUAGE sql AS $$
    SELECT found(format('TABLE lines UNION ALL SELECT 99, 0, %L', ST_MakeLine(ARRAY[corner(0, 0), corner(50, 50), corner(-50, 90), a])))
$$;
SELECT is(with_line(ST_Translate(ST_PointN(geom, 19), 0, 5e-6)), 'warning: 1 line ends that nearly touch {99}', 'half a metre from a crossing')
FROM streets WHERE id = 11;
SELECT is(with_line(ST_LineInterpolatePoint(geom, 0.93)),
          'warning: 1 line ends that touch another line without a shared vertex {99}', 'on a line, between its points')
FROM streets WHERE id = 11;
SELECT is(with_line(ST_Translate(ST_PointN(geom, 19), 0, 5e-5)), NULL, 'five metres away is a dead end') FROM streets WHERE id = 11;
SELECT alike(found('SELECT id, CASE WHEN id = 1 THEN 999 ELSE source END AS source, target, cost, reverse_cost, geom FROM clean'),
             'warning: 2 line ends that nearly touch {1,2}', 'one point with two vertex ids');

-- Costs and units

SELECT is(found('SELECT id, source, target, ST_Length(geom) AS cost, ST_Length(geom) AS reverse_cost, geom FROM clean'),
          'error: 221 costs in degrees {1,2,3,4,5}', 'costs in degrees');
SELECT alike(hint, '%length_m%cost_s%', 'point to the better columns')
FROM roadknn_check('SELECT id, ST_Length(geom) AS cost, geom FROM streets');
SELECT is(found('SELECT id, ST_Length(g) AS cost, g FROM streets, ST_Transform(geom, 3857) g'),
          'warning: 23 costs in Mercator units {1,2,3,4,5}', 'costs in Mercator units');
SELECT is(found('SELECT id, ST_Length(g) AS cost, g FROM streets, ST_Transform(geom, 3879) g'), NULL, 'but a true projection is fine');
SELECT is(found('SELECT id, ST_Transform(geom, 4087) FROM streets'),
          'warning: 23 lines in a projection that distorts lengths {1,2,3,4,5}', 'a projection that is not true here');
SELECT is(found('SELECT id, ST_SetSRID(geom, 0) FROM streets'),
          'warning: 23 lines that look like longitude and latitude but have no SRID {1,2,3,4,5}', 'degrees without an SRID');
SELECT is(found('SELECT id, source, target, cost, CASE id WHEN 5 THEN NULL WHEN 7 THEN 1e6 ELSE reverse_cost END AS reverse_cost FROM clean'),
          'warning: 1 NULL costs {5}; warning: 1 costs of exactly 1000000 {7}', 'NULL, and a million');
SELECT is(found('SELECT id, source, target, cost, CASE id WHEN 7 THEN 1e6 ELSE reverse_cost END AS reverse_cost, geom AS geom_way FROM clean'),
          NULL, 'which is in order in a table from osm2po');
SELECT is(found('SELECT id, source, target, cost, reverse_cost, CASE WHEN id <> 9 THEN geom END FROM clean'),
          'info: 1 edges without a line {9}', 'a missing line');

-- Tags

SELECT is(found(format('SELECT id, geom, CASE id WHEN 3 THEN %L WHEN 6 THEN %L END AS oneway FROM streets ORDER BY id', a, b)), finding,
          format('oneway values %s and %s', a, b))
FROM (VALUES ('yes', 'sometimes', 'warning: 1 unknown oneway values {6}'),
             ('F', 'T', 'warning: 2 oneway values F and T without B {3,6}'), ('F', 'B', NULL),
             ('f', 'b', 'error: 1 oneway values f and t beside b {3}'), ('f', 't', NULL),
             ('FT', 'N', 'warning: 1 oneway value N beside FT and TF {6}'), ('Y', 'N', NULL)) v (a, b, finding);
CREATE TABLE osm AS
SELECT id, geom, CASE WHEN id < 23 THEN 'primary' END AS highway, CASE id WHEN 23 THEN 'river' END AS waterway,
       CASE id WHEN 3 THEN '"lanes"=>"2","oneway"=>"yes"' ELSE '"oneway"=>"no"' END AS other_tags
FROM streets;
SELECT is(found('osm'), 'error: 1 lines that are not roads {23}; warning: 1 one-way streets read as two-way {3}', 'raw OpenStreetMap lines');
SELECT is(found(roadknn_register_network('osm', 'paths', directed => false, matching => '{"highway": "primary"}')), NULL, 'and once filtered');

-- POIs

CREATE TABLE strays (id, vertex_id, geom) AS VALUES
    (1, NULL::int, corner(-5, -5)), (2, NULL, corner(-100, 900)), (3, NULL, corner(0, 9000)),
    (4, NULL, ST_FlipCoordinates(corner(0, 0))), (5, NULL, NULL), (6, 999, NULL), (7, 202, NULL), (8, 204, NULL),
    (9, NULL, corner(0, 9000)), (9, NULL, corner(0, 0));
SELECT set_eq(format($$SELECT problem, examples FROM roadknn_check('SELECT id, source, target, cost, reverse_cost, ST_Transform(geom, %s) FROM flawed', 'strays')
                       WHERE problem LIKE 'POIs%%'$$, srid),
              $$VALUES ('POIs far from the network', '{2}'::bigint[]), ('POIs off the network', '{3}'),
                       ('POIs with swapped coordinates', '{4}'), ('POIs without a place', '{5}'),
                       ('POIs that name an unknown vertex or edge', '{6}'), ('POIs on islands, traps or closed edges', '{7,8}')$$,
              'stray POIs beside a network in SRID ' || srid)
FROM unnest(ARRAY[4326, 3857]) srid;
SELECT is(found('clean', 'SELECT id, ST_Y(geom) AS lon, ST_X(geom) AS lat FROM shops'),
          'error: 20 POIs with swapped coordinates {1,2,3,4,5}', 'swapped columns');

CREATE ROLE check_stranger;
SET ROLE check_stranger;
SELECT throws_ok($$SELECT roadknn_check('walk')$$, '42501', NULL, 'it needs the right to read the table');
RESET ROLE;
DROP ROLE check_stranger;

-- A source that is a query runs while the network is being read, and so can see that phase.
CREATE FUNCTION own_activity() RETURNS text LANGUAGE sql AS $$
    SELECT pg_stat_clear_snapshot();
    SELECT query FROM pg_stat_activity WHERE pid = pg_backend_pid()
$$;
SELECT is(count(*), 1::bigint, 'pg_stat_activity shows the phase')
FROM knn_network($$SELECT 1 AS source, 2 AS target, 1 AS cost WHERE starts_with(own_activity(), '/* roadknn: reading network */ SELECT is(')$$,
                 'SELECT 1 AS id, 2 AS vertex_id', 1);
SELECT ok(starts_with(own_activity(), 'SELECT ok('), 'and only while it lasts') FROM roadknn_check('clean') RIGHT JOIN (SELECT) one ON true;

SELECT * FROM finish();
