-- Where POIs and origins meet the network: outlines, repeated ids, and islands.
SET client_min_messages = error;
SELECT * FROM no_plan();

-- A main street, and a path that leaves it at x = 900 and runs through the park.
CREATE TABLE roads (id int PRIMARY KEY, geom geometry(LineString, 32632));
INSERT INTO roads VALUES (1, 'LINESTRING(-400 0, 900 0, 2000 0)'), (2, 'LINESTRING(900 0, 900 303, 333.3 303, 333.3 150)');
CREATE TABLE parks (id int PRIMARY KEY, geom geometry);
INSERT INTO parks VALUES (1, 'SRID=32632;POLYGON((43 5, 500 5, 500 200, 43 200, 43 5))');
SELECT roadknn_register_pois('parks', entrances => 'boundary'), roadknn_register_pois('parks', 'middles') \gset
CREATE FUNCTION cost_from(origin text, pois text DEFAULT 'parks') RETURNS numeric
RETURN (SELECT round(cost::numeric, 2) FROM knn_network('roads', pois, origin));

SELECT is(cost_from('POINT(0 0)'), 43.00, 'a park is entered at its nearest corner');
SELECT is(cost_from('POINT(800 0)'), 300.00, 'from either side');
SELECT cmp_ok(cost_from('POINT(222 0)'), '<=', 5.0, 'and from all along its outline');
SELECT cmp_ok(cost_from('POINT(0 0)', 'middles'), '>', 200.0, 'but by default at a point inside');
SELECT is((SELECT round(cost) FROM knn_join('roads', 'SELECT 1 AS id, ST_Point(0, 0)', 'parks')), 43::float8, 'it is left the same way as an origin');

CREATE FUNCTION as_shape(shape geometry, origin text) RETURNS numeric LANGUAGE sql AS $$
    UPDATE parks SET geom = CASE ST_SRID(shape) WHEN 0 THEN ST_SetSRID(shape, 32632) ELSE shape END;
    SELECT cost_from(origin)
$$;
SELECT is(as_shape(shape, origin), wanted::numeric, description) FROM (VALUES
    ('LINESTRING(1203.7 -91, 1297.7 97)'::geometry, 'POINT(1249.2 0)', 0, 'a line is entered exactly where a street crosses it'),
    ('LINESTRING(-100 9, -37 9)', 'POINT(0 0)', 37, 'and at its last point'),
    ('POLYGON((-390 -99, 1900 -99, 1900 99, -390 99, -390 -99), (-31.5 -9, 77 -9, 77 9, -31.5 9, -31.5 -9))', 'POINT(-31.5 0)', 0, 'the ring of a hole'),
    ('GEOMETRYCOLLECTION(POLYGON EMPTY, POINT(-20 3), LINESTRING(50 5, 60 5))', 'POINT(0 0)', 20, 'a point in a collection'),
    ('CURVEPOLYGON(CIRCULARSTRING(60 0, 100 0, 60 0))', 'POINT(0 0)', 60, 'a circle'),
    (ST_Transform('SRID=32632;POLYGON((43 5, 99 5, 99 20, 43 20, 43 5))'::geometry, 4326), 'POINT(0 0)', 43, 'another SRID'),
    (ST_MakeLine(ST_Point(1, 0), ST_Point('NaN', 0)), 'POINT(0 0)', NULL, 'a line through NaN'),
    ('POLYGON EMPTY', 'POINT(0 0)', NULL, 'nothing at all')) v (shape, origin, wanted, description);
SELECT throws_like($$SELECT roadknn_register_pois('parks', entrances => 'gates')$$, 'unknown entrances "gates"');

-- An id that convention finds, beside a real key

CREATE TABLE shops (gid serial PRIMARY KEY, id int, geom geometry(Point, 32632));
CREATE FUNCTION found(ids int[], far float8, source text DEFAULT 'shops') RETURNS text LANGUAGE sql AS $$
    TRUNCATE shops RESTART IDENTITY;
    INSERT INTO shops (id, geom) VALUES (ids[1], ST_Point(30, 0, 32632)), (ids[2], ST_Point(far, 0, 32632));
    SELECT string_agg(poi_id || ' at ' || round(cost), ', ') FROM knn_network('roads', source, 'POINT(0 0)', 9)
$$;
SELECT is(found(ids, far, source), wanted, description || ' in ' || source) FROM unnest('{shops,TABLE shops}'::text[]) source, (VALUES
    (ARRAY[0, 0], 100, '1 at 30, 2 at 100', 'zeros'), (ARRAY[NULL, 7], 100, '1 at 30, 2 at 100', 'NULL'),
    (ARRAY[7, 7], 1900, '1 at 30, 2 at 1900', 'one id for distant rows'), (ARRAY[7, 7], 100, '7 at 30', 'two doors'),
    (ARRAY[7, 0], 100, '7 at 30, 0 at 100', 'distinct ids')) v (ids, far, wanted, description);
SELECT is(found('{7,7}', 1900, 'SELECT gid, id AS poi_id, geom FROM shops'), '7 at 30', 'a query that names its id');
SELECT roadknn_register_pois('shops', 'by_key'), roadknn_register_pois('shops', 'by_id', id => 'id') \gset
SELECT is(found('{7,7}', 1900, 'by_id'), '7 at 30', 'a registration that names it');
SELECT is(found('{7,7}', 1900, 'by_key'), '1 at 30, 2 at 1900', 'and one that does not');

CREATE TABLE zeros (gid int PRIMARY KEY, id int, geom geometry);
INSERT INTO zeros SELECT id + 10, 0, geom FROM roads;
SELECT is((SELECT edge_id FROM roadknn_snap(n, 'POINT(0 1)')), 11::bigint, 'edges whose id repeats get their key in ' || n)
FROM unnest(ARRAY['zeros', roadknn_register_network('zeros', 'registered')]) n;

-- Islands

CREATE TABLE coast AS
SELECT i AS id, ST_MakeLine(ST_Point(100 * i, 0, 32632), ST_Point(100 * i + 100, 0, 32632)) AS geom FROM generate_series(0, 59) i
UNION ALL VALUES (100, 'SRID=32632;LINESTRING(0 400, 400 400)'::geometry), (101, 'SRID=32632;LINESTRING(5000 600, 5400 600)'),
                 (102, 'SRID=32632;LINESTRING(0 9000, 400 9000)');
SELECT is((SELECT edge_id FROM roadknn_snap('coast', point)), wanted::bigint, description) FROM (VALUES
    ('POINT(50 400)', 0, 'a point passes over an island 400 m from the road'), ('POINT(5050 600)', 101, 'but not one 600 m from it'),
    ('POINT(5050 540)', 50, 'it is the extra way that counts'), ('POINT(50 9010)', 102, 'an island far from any other road')) v (point, wanted, description);
SELECT results_eq($$SELECT examples, hint LIKE '%island_size%' FROM roadknn_check('coast',
                        'SELECT id, ST_Point(x, y) FROM (VALUES (1, 50, 400), (2, 5050, 600), (3, 50, 9700), (4, 50, 150)) v (id, x, y)')
                    WHERE problem LIKE 'POIs%'$$, $$VALUES ('{1,2,3}'::bigint[], true)$$, 'roadknn_check counts POIs on islands, moved or not');

SELECT * FROM finish();
