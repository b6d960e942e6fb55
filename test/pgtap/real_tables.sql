-- Small tables of kinds that people have, with answers that can be checked by hand. Those whose right
-- answer is a warning are in sql/warnings.sql.
SET client_min_messages = error;
SELECT * FROM no_plan();

-- `wanted` is the query's values, row after row, each within 0.5%.
CREATE FUNCTION gives(description text, wanted float8[], setup text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found float8[];
BEGIN
    EXECUTE setup;
    EXECUTE format('SELECT array_agg(value::float8) FROM (%s) q, json_each_text(row_to_json(q))', query) INTO found;
    DROP TABLE IF EXISTS roads, pois;
    IF cardinality(found) = cardinality(wanted) AND
       (SELECT bool_and(coalesce(abs(a - b) <= 0.005 * b, a IS NULL AND b IS NULL)) FROM unnest(found, wanted) v (a, b)) THEN
        RETURN pass(description);
    END IF;
    RETURN is(found, wanted, description);
END
$$;

CREATE FUNCTION costs(a text, b text, c text, d text) RETURNS text
RETURN format($$SELECT network_cost('roads', 'POINT(%s)', 'POINT(%s)') AS a, network_cost('roads', 'POINT(%s)', 'POINT(%s)') AS b$$, a, b, c, d);
CREATE FUNCTION there_and_back() RETURNS text RETURN costs('0 0', '100 0', '100 0', '0 0');
CREATE FUNCTION turning_and_straight() RETURNS text RETURN costs('-100 0', '0 100', '-100 0', '100 0');

SELECT gives('an id column of zeros beside the primary key', '{1, 30, 2, 100}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING(0 0,100 0)');
    CREATE TABLE pois (gid serial PRIMARY KEY, id int, geom geometry(Geometry, 32632));
    INSERT INTO pois (id, geom) VALUES (0, 'POINT(30 0)'), (0, 'POINT(100 0)');$$,
    $$SELECT poi_id, cost FROM knn_network('roads', 'pois', 'POINT(0 0)', k => 9)$$);

SELECT gives('one_way with an underscore', '{300, 100}', $$
    CREATE TABLE roads (gid int PRIMARY KEY, one_way text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'TF', 'LINESTRING(0 0,100 0)'), (2, 'B', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('Ordnance Survey directionality', '{300, 100}', $$
    CREATE TABLE roads (ogc_fid int PRIMARY KEY, toid text, directionality text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'osgb1', 'inOppositeDirection', 'LINESTRING(0 0,100 0)'), (2, 'osgb2', 'bothDirections', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('HERE dir_travel', '{300, 100}', $$
    CREATE TABLE roads (link_id float8, ref_in_id float8, nref_in_id float8, dir_travel text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (71, 1, 2, 'T', 'LINESTRING(0 0,100 0)'), (72, 2, 1, 'B', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('BD TOPO sens_de_circulation', '{300, 100}', $$
    CREATE TABLE roads (cleabs text PRIMARY KEY, sens_de_circulation text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES ('TRON1', 'Sens inverse', 'LINESTRING(0 0,100 0)'), ('TRON2', 'Double sens', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('NWB rijrichtng', '{300, 100}', $$
    CREATE TABLE roads (wvk_id numeric, jte_id_beg numeric, jte_id_end numeric, rijrichtng text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (71, 1, 2, 'T', 'LINESTRING(0 0,100 0)'), (72, 2, 1, 'B', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('direction codes given by the user', '{300, 100}', $$
    CREATE TABLE roads (gid int PRIMARY KEY, code int, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 7, 'LINESTRING(0 0,100 0)'), (2, 5, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', oneway => 'code', oneway_values => '{"forward": [6], "backward": [7], "both": [5]}');$$,
    there_and_back());

SELECT gives('Esri oneway beside two open costs', '{3, 1}', $$
    CREATE TABLE roads (gid int PRIMARY KEY, oneway text, ft_minutes float8, tf_minutes float8, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'TF', 1, 1, 'LINESTRING(0 0,100 0)'), (2, NULL, 3, 3, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', cost => 'ft_minutes', reverse_cost => 'tf_minutes');$$,
    there_and_back());

SELECT gives('TomTom N is closed', '{3, 3}', $$
    CREATE TABLE roads (id float8, f_jnctid float8, t_jnctid float8, oneway text, minutes float8, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (11, 1, 2, 'N', 1, 'LINESTRING(0 0,100 0)'), (12, 2, 1, NULL, 3, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', cost => 'minutes');$$,
    there_and_back());

SELECT gives('GMNS directed in each row', '{100, 300}', $$
    CREATE TABLE roads (link_id int, from_node_id int, to_node_id int, directed boolean, length float8, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 1, 2, true, 100, 'LINESTRING(0 0,100 0)'), (2, 2, 1, false, 300, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('TIGER streams are not roads', '{300, 300}', $$
    CREATE TABLE roads (tlid bigint, tnidf numeric, tnidt numeric, roadflg text, hydroflg text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (71, 1, 2, 'N', 'Y', 'LINESTRING(0 0,100 0)'), (72, 2, 1, 'Y', 'N', 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('a cost that means closed', '{100, NULL}', $$
    CREATE TABLE roads (id int, source int, target int, cost real, reverse_cost real, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 1, 2, 100, 1000000, 'LINESTRING(0 0,100 0)'), (2, 2, 1, 1000000, 1000000, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', closed_cost => 1000000);$$,
    there_and_back());

SELECT gives('speeds', '{30, 30}', $$
    CREATE TABLE roads (gid int PRIMARY KEY, kph int, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 3, 'LINESTRING(0 0,100 0)'), (2, NULL, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', speed => 'kph', default_speed => 36);$$,
    there_and_back());

SELECT gives('text vertex and edge ids', '{150, 150}', $$
    CREATE TABLE roads (id text PRIMARY KEY, start_node text, end_node text, length float8, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES ('aa', 'n1', 'n2', 150, 'LINESTRING(0 0,100 0)'), ('bb', 'n2', 'n1', 300, 'LINESTRING(100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads', id => 'id', source => 'start_node', target => 'end_node', directed => false);$$,
    there_and_back());

SELECT gives('uuid POIs', '{8, 30, 7, 80}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING(0 0,100 0)');
    CREATE TABLE pois (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), floor int, geom geometry(Geometry, 32632));
    INSERT INTO pois (floor, geom) VALUES (7, 'POINT(80 0)'), (8, 'POINT(30 0)');
    SELECT roadknn_register_pois('pois');$$,
    $$SELECT p.floor, n.cost FROM knn_network('roads', 'pois', 'POINT(0 0)', k => 9) n JOIN pois p ON roadknn_id(p.id) = n.poi_id ORDER BY n.rank$$);

SELECT gives('a roundabout without a oneway tag', '{100, 300}', $$
    CREATE TABLE roads (osm_id int, highway text, junction text, oneway text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'primary', 'roundabout', NULL, 'LINESTRING(0 0,100 0,100 100,0 100,0 0)');
    SELECT roadknn_register_network('roads');$$,
    there_and_back());

SELECT gives('nobody boards a ferry at sea', '{1300}', $$
    CREATE TABLE roads (osm_id int, highway text, route text, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'residential', NULL, 'LINESTRING(0 0,0 300)'), (2, NULL, 'ferry', 'LINESTRING(0 0,100 0,100 900)'),
      (3, 'residential', NULL, 'LINESTRING(100 900,200 900)');
    SELECT roadknn_register_network('roads');$$,
    $$SELECT network_cost('roads', 'POINT(60 300)', 'POINT(100 900)')$$);

SELECT gives('grade separation at a shared node', '{NULL, 200}', $$
    CREATE TABLE roads (toid text PRIMARY KEY, startnode text, endnode text, startgradeseparation int, endgradeseparation int, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES
      ('l1', 'w', 'x', 0, 1, 'LINESTRING(-100 0,0 0)'),
      ('l2', 'x', 'e', 1, 0, 'LINESTRING(0 0,100 0)'),
      ('l3', 's', 'x', 0, 0, 'LINESTRING(0 -100,0 0)'),
      ('l4', 'x', 'n', 0, 0, 'LINESTRING(0 0,0 100)');
    SELECT roadknn_register_network('roads');$$,
    turning_and_straight());

SELECT gives('f_elev and t_elev on bare lines', '{NULL, 200}', $$
    CREATE TABLE roads (gid int PRIMARY KEY, f_elev int, t_elev int, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES
      (1, 0, 1, 'LINESTRING(-100 0,0 0)'),
      (2, 1, 0, 'LINESTRING(0 0,100 0)'),
      (3, 0, 0, 'LINESTRING(0 -100,0 0)'),
      (4, 0, 0, 'LINESTRING(0 0,0 100)');
    SELECT roadknn_register_network('roads');$$,
    turning_and_straight());

SELECT gives('lines that cross at different heights, with use_z', '{NULL, 200}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(GeometryZ, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING Z(-100 0 8,0 0 8,100 0 8)'), (2, 'LINESTRING Z(0 -100 0,0 0 0,0 100 0)');
    SELECT roadknn_register_network('roads', use_z => true);$$,
    turning_and_straight());

SELECT gives('ends half a millimetre apart', '{200}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING(-100 0,0 0)'), (2, 'LINESTRING(0.0005 0,0 100)');
    SELECT roadknn_register_network('roads', tolerance => 0.01);$$,
    $$SELECT network_cost('roads', 'POINT(-100 0)', 'POINT(0 100)')$$);

SELECT gives('a side street that stops short of the road', '{200, 200}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING(-100 0,100 0)'), (2, 'LINESTRING(0 0.2,0 100)');
    SELECT roadknn_register_network('roads', tolerance => 0.5);$$,
    turning_and_straight());

SELECT gives('a park is entered at its edge', '{1, 40, 2, 300}', $$
    CREATE TABLE roads (id int PRIMARY KEY, geom geometry(Geometry, 32632));
    INSERT INTO roads VALUES (1, 'LINESTRING(-400 0,1000 0)');
    CREATE TABLE pois (id int, geom geometry(Geometry, 32632));
    INSERT INTO pois VALUES (1, 'POLYGON((40 5,1000 5,1000 200,40 200,40 5))'), (2, 'POINT(-300 5)');
    SELECT roadknn_register_pois('pois', entrances => 'boundary');$$,
    $$SELECT poi_id, cost FROM knn_network('roads', 'pois', 'POINT(0 0)', k => 9)$$);

SELECT gives('a small real island is not moved to the mainland', '{2, 400}', $$
    CREATE TABLE roads (id int, geom geometry(Geometry, 32632));
    INSERT INTO roads SELECT i, ST_Translate('LINESTRING(0 3000,100 3000)'::geometry, i * 100, 0) FROM generate_series(0, 59) i;
    INSERT INTO roads VALUES (100, 'LINESTRING(0 0,400 0)');
    CREATE TABLE pois (id int, geom geometry(Geometry, 32632));
    INSERT INTO pois VALUES (1, 'POINT(50 3000)'), (2, 'POINT(400 0)');$$,
    $$SELECT poi_id, cost FROM knn_network('roads', 'pois', 'POINT(0 0)', k => 9)$$);

-- A registration that 0.1.0 stored has none of the newer columns, and reads its table as it did: lines
-- join by their coordinates, N runs both ways, and only exactly 1000000 closes a direction.
CREATE TABLE old_roads (id, f_jnctid, t_jnctid, f_elev, t_elev, oneway, cost, geom) AS VALUES
    (1, 1, 2, 0, 0, 'N', 1, 'LINESTRING(0 0, 100 0)'::geometry), (2, 3, 4, 1, 1, NULL, 2000000, 'LINESTRING(100 0, 200 0)');
INSERT INTO roadknn_registrations (relation, name, kind, token, id, geom, cost, oneway, directed, closed_cost, island_size)
VALUES ('old_roads', 'old_roads', 'network', 7, 'id', 'geom', 'cost', 'oneway', true, 1000000, 50);
SELECT is(network_cost('old_roads', 'POINT(200 0)', 'POINT(0 0)'), 2000001::float8, 'a registration of 0.1.0 keeps its meaning');

SELECT * FROM finish();
