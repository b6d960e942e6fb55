-- Geometry that is odd by its form, its place on the Earth or its units.
SET client_min_messages = error;
SELECT * FROM no_plan();

CREATE TABLE road AS SELECT 1 AS id, 'SRID=32632;LINESTRING(0 0, 10 0)'::geometry AS geom;
CREATE FUNCTION cost_to(poi geometry) RETURNS float8 LANGUAGE sql AS $$
    SELECT cost FROM knn_network('road', format('SELECT 1 AS id, %L::geometry AS geom', poi), 'POINT(0 0)')
$$;

SELECT is(cost_to(poi), wanted::float8, description) FROM (VALUES
    ('MULTILINESTRING(EMPTY, (1 0, 2 0, 3 0))'::geometry, 2, 'a multi-line with an empty member'),
    ('GEOMETRYCOLLECTION(POLYGON EMPTY, LINESTRING(1 0, 2 0, 3 0))', 2, 'a collection with an empty member'),
    ('GEOMETRYCOLLECTION(MULTIPOLYGON(EMPTY), POINT(9 0), POINT(5 0), POINT(1 0))', 1, 'entrances beside an empty area'),
    ('MULTIPOLYGON(EMPTY, EMPTY)', NULL, 'only empty members'),
    ((repeat('GEOMETRYCOLLECTION(', 100) || 'POINT(4 0)' || repeat(')', 100))::geometry, 4, 'deep nesting'),
    (ST_MakeLine(ARRAY['POINT(3 0)'::geometry]), 3, 'a line of one point'),
    (ST_GeomFromGeoJSON('{"type": "Polygon", "coordinates": [[[4, 1], [6, 1], [6, 3], [4, 3]]],
                          "crs": {"type": "name", "properties": {"name": "EPSG:32632"}}}'), 5, 'a ring that is not closed'),
    ('POLYGON((7 1, 7 1, 7 1, 7 1))', 7, 'a polygon without area'),
    (ST_MakeLine(ARRAY[ST_Point(1, 0), ST_Point('NaN', 0), ST_Point(2, 0)]), NULL, 'a line through NaN is off the network'),
    (ST_MakePolygon(ST_MakeLine(ARRAY[ST_Point(1, 0), ST_Point('Infinity', 0), ST_Point(2, 1), ST_Point(1, 0)])),
     NULL, 'so is an endless polygon'),
    ('CIRCULARSTRING(0 0, 1e308 1e308, -1e308 1e308)', NULL, 'and an absurd curve')) cases (poi, wanted, description);

SELECT ok(cost_to(poi) IN (1, 2), 'a line without an inner point stands at an end')
FROM unnest(ARRAY['MULTILINESTRING(EMPTY,(1 0,2 0))', 'GEOMETRYCOLLECTION(POLYGON EMPTY,LINESTRING(1 0,2 0))']::geometry[]) poi;

-- Across the antimeridian and around a pole, where a geography's coordinates jump.
CREATE TABLE fiji AS SELECT 1 AS id, 'LINESTRING(179.99 -16.8, -179.99 -16.8)'::geography AS geom;
SELECT ok(abs(cost - ST_Distance('POINT(179.99 -16.8)'::geography, 'POINT(180 -16.8)')) < 0.01, description)
FROM (VALUES
    ('POLYGON((179.999 -16.801, -179.999 -16.801, -179.999 -16.799, 179.999 -16.799, 179.999 -16.801))', 'a polygon'),
    ('POLYGON((-179.999 -16.801, -179.999 -16.799, 179.999 -16.799, 179.999 -16.801, -179.999 -16.801))', 'one that starts in the west'),
    ('POLYGON((179.997 -16.801, -179.995 -16.801, -179.995 -16.799, 179.997 -16.799, 179.997 -16.801),
              (-179.997 -16.8009, -179.996 -16.8009, -179.996 -16.7991, -179.997 -16.7991, -179.997 -16.8009))', 'one with a hole'),
    ('LINESTRING(179.997 -16.8, 179.998 -16.8, 180 -16.8, -179.998 -16.8, -179.997 -16.8)', 'a line')) cases (wkt, description)
LEFT JOIN knn_network('fiji', format('SELECT 1 AS id, %L::geography AS geom', wkt), 'POINT(179.99 -16.8)'::geography) ON true;

SELECT ok(ST_Covers(area, geom::geography) AND distance < 600, 'an area around the South Pole stands inside itself')
FROM CAST('POLYGON((0 -89.99, 90 -89.99, 180 -89.99, -90 -89.99, 0 -89.99))' AS geography) area
LEFT JOIN roadknn_snap($$SELECT 'LINESTRING(180 -89.999, 180 -89.9)'::geography$$, area) ON true;

-- Units. The line is 733.9 m long on WGS 84; other ellipsoids and projections differ a little.
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES
    (900001, '+proj=utm +zone=31 +datum=WGS84 +units=cm'), (900002, '+proj=utm +zone=31 +datum=WGS84 +units=us-yd');
INSERT INTO spatial_ref_sys (srid, srtext)
SELECT 900000 + srid, srtext FROM spatial_ref_sys WHERE srid IN (4326, 4807, 3857, 27572);
INSERT INTO spatial_ref_sys (srid, srtext)
SELECT 900003, regexp_replace(srtext, 'UNIT\["metre".*', 'UNIT["foot",0.3048]]') FROM spatial_ref_sys WHERE srid = 32631;

CREATE TABLE paris AS SELECT 'SRID=4326;LINESTRING(2.30 48.85, 2.31 48.85)'::geometry AS line;
SELECT ok(abs(network_cost(format('SELECT 1 AS id, ST_Transform(line, %s) FROM paris', srid),
                           ST_StartPoint(line), ST_LineInterpolatePoint(line, 0.75))
              / ST_Length(line::geography) - 0.75) < 0.001, description)
FROM paris, (VALUES (4807, 'grads'), (27572, 'a projection of grads'), (900001, 'centimetres'), (900002, 'US yards'),
                    (904326, 'degrees, defined only by WKT'), (904807, 'grads, likewise'), (903857, 'Web Mercator, likewise'),
                    (927572, 'metres, likewise'), (900003, 'feet, likewise')) cases (srid, description);

SELECT is(round(network_cost($$SELECT 1 AS id, 'SRID=4807;LINESTRING(199.99 95, -199.99 95)'::geometry$$,
                             roadknn_on_edge(1, 0), roadknn_on_edge(1, 1))),
          round(ST_Length('LINESTRING(179.991 85.5, -179.991 85.5)'::geography)),
          'in grads, the pole is at 100 and the antimeridian at 200');

SELECT * FROM finish();
