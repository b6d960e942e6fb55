-- What is said of a table that may be misread, and that nothing is said of a clean one.
SET client_min_messages = warning;
\set VERBOSITY terse
\pset format unaligned
\pset tuples_only on
\set ECHO none

-- Registers two streets round a block, whose values are `first` and `second`, and shows the costs
-- along the first street and back: 100 and 100 if it runs both ways, and 300 against a one-way.
CREATE PROCEDURE block(columns text, first text, second text, options text DEFAULT NULL) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$CREATE TABLE roads (geom, %s) AS VALUES ('SRID=32632;LINESTRING(0 0, 100 0)'::geometry, %s),
                      ('SRID=32632;LINESTRING(100 0, 100 100, 0 100, 0 0)', %s)$q$, columns, first, second);
    EXECUTE format('SELECT roadknn_register_network(%s)', concat_ws(', ', '''roads''', options));
    RAISE INFO 'there %, back %, check: %', network_cost('roads', 'POINT(0 0)', 'POINT(100 0)'),
        network_cost('roads', 'POINT(100 0)', 'POINT(0 0)'), (SELECT string_agg(problem, '; ') FROM roadknn_check('roads'));
    DROP TABLE roads;
END
$$;

-- The same for a road that passes over another, with the costs of turning and of going straight on.
CREATE PROCEDURE flyover(columns text, options text DEFAULT NULL) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$CREATE TABLE roads AS SELECT %s FROM (VALUES
        (1, 5, 0, 1, 'LINESTRING(-100 0, 0 0)'::geometry), (5, 2, 1, 0, 'LINESTRING(0 0, 100 0)'),
        (3, 5, 0, 0, 'LINESTRING(0 -100, 0 0)'), (5, 4, 0, 0, 'LINESTRING(0 0, 0 100)')) v (source, target, a, b, geom)$q$, columns);
    EXECUTE format('SELECT roadknn_register_network(%s)', concat_ws(', ', '''roads''', options));
    RAISE INFO 'turn %, straight %', network_cost('roads', 'POINT(-100 0)', 'POINT(0 100)'), network_cost('roads', 'POINT(-100 0)', 'POINT(100 0)');
    DROP TABLE roads;
END
$$;
\set ECHO all

-- Directions, by the column's name or by its values
CALL block('flow', $$'TF'$$, $$'B'$$);
CALL block('fahrtrichtung', '3', '1');
CALL block('two_way', 'false', 'true');
CALL block('attr7', $$'backward'$$, $$'both'$$);
CALL block('one_way_sign', $$'TF'$$, $$'B'$$);
CALL block('trafficdir', $$'A'$$, $$'B'$$);
CALL block('usage', $$'Opposite direction'$$, $$'Both directions'$$);
CALL block('traffic', $$'Negative'$$, $$'Both'$$);
CALL block('dir_code', '10', '20');
CALL block('dir_code', '101', '102');
CALL block('dir', '1', '999');
CALL block('attr8', $$'BA'$$, $$'AB'$$);
CALL block('trafficdir', $$'N'$$, $$'B'$$);
CALL block('trafficdir', $$'f'$$, $$'b'$$);
CALL block('travel', $$'F'$$, $$'B'$$);
CALL block('attr9', $$'F'$$, $$'Both'$$);
CALL block('cost, reverse_cost, oneway', $$100, 100, 'yes'$$, $$300, 300, 'no'$$);
CALL block('oneway', $$'N'$$, $$'FT'$$);
CALL block('code', '9', '5', $$oneway => 'code', oneway_values => '{"both": [5]}'$$);
CALL block('other_tags', $$'"oneway"=>"-1"'$$, 'NULL');
CALL block('access_restrictions', $$'[{"access_type": "denied", "when": {"heading": "backward"}}]'::jsonb$$, 'NULL');
SELECT network_cost($$SELECT 1 AS source, 2 AS target, 5 AS cost, 'B' AS trafdir$$, 1, 2);

-- Not directions, or not wanted
CALL block('flow', $$'TF'$$, $$'B'$$, $$oneway => 'flow'$$);
CALL block('flow', $$'TF'$$, $$'B'$$, $$oneway => ''$$);
CALL block('flow', $$'TF'$$, $$'B'$$, 'directed => false');
CALL block('flow, direction, pre_dir, unit, paved, grade', $$1200, 'NE', 'N', 'ft', 'T', 'B'$$, $$80, 'S', 'X', 'ft', 'F', 'A'$$);
CALL block('flow', $$'B'$$, 'NULL');
CALL block('district, grade, shelf, traffic_flow', $$'B', 'F', 'T', 'heavy'$$, $$'F', 'B', 'B', 'light'$$);
CALL block('direction, dir, dir_degrees, flow, peak_flow', $$90, '45', 10, 12, '1200'$$, $$270, '180', 20, 30, '80'$$);
CALL block('directorate, gerichtsbezirk, uf, feattyp', $$'Roads', 'Mitte', 'BA', 1$$, $$'Parks', 'Nord', 'BA', 2$$);
CALL block('cost, reverse_cost, oneway', $$100, -1, 'yes'$$, $$300, 300, 'no'$$);

-- Levels and heights
CALL flyover('source, target, a AS from_zlev, b AS to_zlev, geom');
CALL flyover('a AS level_start, b AS level_end, geom');
CALL flyover('a AS seg_from_z, b AS seg_to_z, geom');
CALL flyover('a + b AS layer, geom');
CALL flyover('ST_Force3D(geom, 8 * (a + b))');

-- Used, equal at every junction, or not wanted
CALL flyover('a AS level_start, b AS level_end, geom', $$source_level => 'level_start', target_level => 'level_end'$$);
CALL flyover('ST_Force3D(geom, 8 * (a + b))', 'use_z => true');
CALL flyover('ST_Force3D(geom, 8 * (a + b))', $$source_level => ''$$);
CALL flyover('ST_Force3D(geom, 0.1 * a), 10 * source AS start_elevation, 10 * target AS end_elevation, a AS road_level');
CALL flyover($$a + b AS layer, 'primary' AS highway, geom$$);
CALL flyover('source, target, geom', 'tolerance => 1');

-- Heights under the names of levels: noise joins, a bridge is warned of, and named levels are levels
CALL flyover('20.4 + 0.2 * a AS f_elev, 20.4 + 0.2 * b AS t_elev, geom');
CALL flyover('source, target, (20.4 + 0.2 * a)::text AS f_elev, (20.4 + 0.2 * b)::text AS t_elev, geom');
CALL flyover('20 + 8 * a AS f_elev, 20 + 8 * b AS t_elev, geom');
CALL flyover('0.5 * a AS f_elev, 0.5 * b AS t_elev, geom', $$source_level => 'f_elev', target_level => 't_elev'$$);
CREATE TABLE hill (id, f_elev, t_elev, geom) AS VALUES
    (1, 0.0, 0.0, 'LINESTRING(0 0, 100 0)'::geometry), (2, 0, 0, 'LINESTRING(100 0, 200 0)');
SELECT roadknn_register_network('hill');
INSERT INTO hill VALUES (3, 0.2, 0.2, 'LINESTRING(200 0, 300 0)');
SELECT network_cost('hill', 'POINT(0 0)', 'POINT(200 0)');
UPDATE hill SET f_elev = 20.6, t_elev = 20.4;
SELECT network_cost('TABLE hill', 'POINT(0 0)', 'POINT(200 0)');
SELECT network_cost('hill', 'POINT(0 0)', 'POINT(200 0)');
SELECT problem, count FROM roadknn_check('hill') WHERE problem LIKE 'levels%';
SELECT roadknn_register_network('hill');
SELECT network_cost('hill', 'POINT(0 0)', 'POINT(200 0)');

-- Lines that are not roads, and tags
CALL block('highway, waterway', $$NULL, 'river'$$, $$'primary', NULL$$);
CALL block('type', $$'Railway'$$, $$'Road'$$);
CALL block('fclass', $$'ferry'$$, $$'primary'$$);
CALL block('highway', $$'steps'$$, $$'primary'$$);
CALL block('tag_id, maxspeed_forward', '119, 50', '110, 50');
CALL block('highway, access', $$'service', 'private'$$, $$'primary', NULL$$);
CALL block('highway, other_tags', $$'primary', '"junction"=>"roundabout"'$$, $$'primary', NULL$$);

-- Used, meant, or from roadknn-import
CALL block('roadflg', $$'N'$$, $$'Y'$$);
CALL block('roadflg', $$'n'$$, $$'y'$$);
CALL block('highway, junction', $$'primary', 'roundabout'$$, $$'primary', NULL$$);
CALL block('type', $$'river'$$, $$'canal'$$);
CALL block('highway', $$'steps'$$, $$'primary'$$, 'directed => false');
CALL block('highway, access, motorcar', $$'service', 'no', 'yes'$$, $$'primary', NULL, NULL$$);
CALL block('highway, local_only, snappable', $$'steps', false, true$$, $$'primary', false, true$$);

-- Nobody boards a ferry at sea: 300 m along the street, and then 1,000 m across.
CREATE TABLE harbour (highway, route, geom) AS VALUES
    ('residential', NULL, 'LINESTRING(0 0, 0 300)'::geometry), (NULL, 'ferry', 'LINESTRING(0 0, 100 0, 100 900)'),
    ('residential', NULL, 'LINESTRING(100 900, 200 900)');
SELECT network_cost('harbour', 'POINT(60 300)', 'POINT(100 900)');
SELECT network_cost('SELECT geom, false AS local_only, route IS NULL AS snappable FROM harbour', 'POINT(60 300)', 'POINT(100 900)');

-- Ids that repeat
CREATE TABLE shops (gid serial PRIMARY KEY, id int, geom geometry);
INSERT INTO shops (id, geom) VALUES (0, 'POINT(0 30)'), (0, 'POINT(0 100)');
SELECT poi_id, cost FROM knn_network('harbour', 'shops', 'POINT(0 0)', 9);
CREATE TABLE features (osm_type char, osm_id bigint, geom geometry, PRIMARY KEY (osm_type, osm_id));
INSERT INTO features VALUES ('N', 42, 'POINT(30 0)'), ('W', 42, 'POINT(9000 0)');
SELECT roadknn_register_pois('features');
SELECT roadknn_register_pois('features', id => 'osm_id');

-- Repeats that come after the registration, which are meant if the id was named
CREATE TABLE avenue (id, source, target, geom) AS VALUES
    (1, 1, 2, 'LINESTRING(0 0, 10 0)'::geometry), (2, 2, 3, 'LINESTRING(10 0, 9010 0)');
CREATE TABLE kiosks (gid serial PRIMARY KEY, id int, geom geometry);
INSERT INTO kiosks (id, geom) VALUES (5, 'POINT(30 0)'), (6, 'POINT(40 0)');
SELECT roadknn_register_pois('kiosks'), roadknn_register_pois('kiosks', 'named_kiosks', id => 'id');
INSERT INTO kiosks (id, geom) VALUES (6, 'POINT(50 0)');
SELECT poi_id, round(cost) FROM knn_network('avenue', 'kiosks', 1, 9);
INSERT INTO kiosks (id, geom) VALUES (5, 'POINT(8000 0)');
SELECT poi_id, round(cost) FROM knn_network('avenue', 'kiosks', 1, 9);
SELECT problem, count, examples, hint FROM roadknn_check('avenue', 'kiosks');
SELECT poi_id, round(cost) FROM knn_network('avenue', 'named_kiosks', 1, 9);
SELECT count(*) FROM roadknn_check('avenue', 'named_kiosks');

-- Repeats at vertices and on edges stay entrances. The name poi_id, or a key with the place, says that they are.
CREATE TABLE stops (gid, id, vertex_id, edge, fraction) AS VALUES (1, 4, 2, 2, 0.0), (2, 4, 3, 2, 1);
SELECT poi_id, cost FROM knn_network('avenue', 'stops', 1, 9);
ALTER TABLE stops ADD PRIMARY KEY (gid);
SELECT poi_id, cost FROM knn_network('avenue', 'stops', 1, 9);
SELECT problem, examples FROM roadknn_check('avenue', 'SELECT id, edge AS edge_id, fraction FROM stops');
ALTER TABLE stops RENAME id TO poi_id;
SELECT poi_id, cost FROM knn_network('avenue', 'stops', 1, 9);
ALTER TABLE stops RENAME poi_id TO id;
ALTER TABLE stops ADD UNIQUE (id, vertex_id);
SELECT poi_id, cost FROM knn_network('avenue', 'stops', 1, 9);

-- A key that may be NULL cannot be the id.
CREATE TABLE stalls (code text UNIQUE, id int, geom geometry);
INSERT INTO stalls VALUES ('a', 7, 'POINT(30 0)'), (NULL, 7, 'POINT(5000 0)');
SELECT problem, examples FROM roadknn_check('avenue', 'stalls');

-- A query over a registered table that has another cost
CREATE TABLE ways AS SELECT 1 AS gid, 1 AS source, 2 AS target, 0.001 AS cost, 0.001 AS reverse_cost, 9 AS cost_s, 9 AS reverse_cost_s;
SELECT roadknn_register_network('ways', cost => 'cost_s');
SELECT network_cost('SELECT * FROM ways WHERE gid <> 7', 1, 2);
SELECT network_cost('SELECT source, target, cost_s AS cost FROM ways', 1, 2);

-- A member who is cut off
CREATE TABLE shores (source, target, cost, reverse_cost) AS VALUES (1, 2, 5, 5), (2, 3, 5, 5), (8, 9, 5, 5);
SELECT * FROM ann_sum('shores', 'SELECT 1 AS id, 9 AS vertex_id', ARRAY[1, 8, 2]);
SELECT * FROM ann_center('shores', $$SELECT * FROM (VALUES ('Ann', 1), ('Bo', 2), ('Cy', 8)) v (id, vertex_id)$$);
SELECT * FROM ann_max('shores', 'SELECT 1 AS id, 3 AS vertex_id', ARRAY[1, 2], max_cost => 1);

DROP TABLE hill, harbour, shops, features, avenue, kiosks, stops, stalls, ways, shores;
DROP PROCEDURE block, flyover;
