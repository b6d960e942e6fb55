-- network_isochrones: its streets against pgRouting, and its areas against PostGIS's buffers.
\ir support/streets.sql
SELECT * FROM no_plan();

CREATE TABLE bands AS
SELECT direction, i.* FROM unnest('{outbound,inbound}'::text[]) direction,
     network_isochrones('clean', 'homes', '{600,40,250,420,250}', direction, width => 25) i;

SELECT is((SELECT count(*) FROM bands), 160::bigint, 'a row for each origin and distinct limit');
SELECT is_empty($$SELECT origin_id, max_cost, ST_IsValidReason(geom) FROM bands
                  WHERE NOT (ST_IsValid(geom) AND ST_IsValid(streets) AND ST_SRID(geom) = 4326 AND ST_SRID(streets) = 4326
                             AND GeometryType(geom) = 'MULTIPOLYGON' AND GeometryType(streets) = 'MULTILINESTRING')$$,
                'all geometries are valid');
-- *= compares the stored bytes, with the SRID and the box. PostGIS keeps no box for one short line.
CREATE FUNCTION is_stored_as_by_postgis(g geometry) RETURNS boolean LANGUAGE sql AS $$
    SELECT ROW(g)::record *= ROW(CASE ST_IsEmpty(g) WHEN true THEN again ELSE postgis_addbbox(again) END)::record
    FROM ST_GeomFromEWKB(ST_AsEWKB(g)) again
$$;
SELECT ok(bool_and(is_stored_as_by_postgis(geom) AND is_stored_as_by_postgis(streets)), 'and stored as PostGIS would store them')
FROM bands;
SELECT is_empty('SELECT origin_id, max_cost FROM bands WHERE NOT ST_Covers(geom, streets)', 'an area covers its streets');
SELECT is_empty($$SELECT origin_id, a.max_cost FROM bands a JOIN bands b USING (direction, origin_id)
                  WHERE a.max_cost < b.max_cost AND NOT ST_Covers(b.geom, a.geom)$$, 'bands are nested');
SELECT is((SELECT count(*) FROM network_isochrones('clean', 'homes', '{420}', width => 25) alone
           JOIN bands b USING (origin_id, max_cost)
           WHERE direction = 'outbound' AND ST_OrderingEquals(alone.geom, b.geom)
             AND ST_OrderingEquals(alone.streets, b.streets)),
          20::bigint, 'a band does not depend on the others');
SELECT is_empty($$SELECT origin_id FROM bands b JOIN truth t USING (origin_id) JOIN shops s ON s.id = t.poi_id
                  WHERE direction = 'outbound' AND abs(cost - max_cost) > 0.5
                    AND (cost <= max_cost) <> ST_DWithin(streets, s.geom, 1e-7)$$,
                'the streets have exactly the shops within the limit');
SELECT is_empty($$SELECT origin_id FROM bands b JOIN homes h ON h.id = origin_id, shops s,
                       network_cost('clean', s.geom, h.geom) cost
                  WHERE direction = 'inbound' AND origin_id < 26 AND abs(cost - max_cost) > 0.5
                    AND (cost <= max_cost) <> ST_DWithin(streets, s.geom, 1e-7)$$,
                'and inbound, those from which the origin is');

-- A grid of 100 m, from 0 to 2,000 each way. It has a lake of 600 m, a closed site with a drive of
-- its own, and a river between x = 1,500 and 1,700 with no bridge. A road of 30 km leaves it.
CREATE TABLE city AS
SELECT row_number() OVER () AS id, geom
FROM generate_series(0, 2000, 100) x, generate_series(0, 2000, 100) y, (VALUES (100, 0), (0, 100)) step (dx, dy),
     ST_SetSRID(ST_MakeLine(ST_Point(500000 + x, y), ST_Point(500000 + x + dx, y + dy)), 32631) geom
WHERE x + dx <= 2000 AND y + dy <= 2000
  AND NOT (x + dx > 200 AND x < 800 AND y + dy > 200 AND y < 800)
  AND NOT (x + dx > 1000 AND x < 1300 AND y + dy > 1000 AND y < 1300)
  AND NOT (x + dx > 200 AND x < 500 AND y + dy > 1000 AND y < 1300)
  AND NOT (x + dx > 1500 AND x < 1700)
UNION ALL VALUES (2001, 'SRID=32631;LINESTRING(501120 1150, 501180 1150)'::geometry),
                 (2002, 'SRID=32631;LINESTRING(500000 0, 482000 -24000)');

CREATE FUNCTION at(x float8, y float8) RETURNS geometry RETURN ST_Point(500000 + x, y, 32631);
CREATE TABLE reach AS SELECT * FROM network_isochrones('city', at(0, 0), '{5000}');

SELECT ok(ST_Covers(geom, at(950, 950)) AND ST_Covers(geom, at(350, 1150)), 'small and large blocks are filled') FROM reach;
SELECT ok(NOT ST_Intersects(geom, ST_Expand(at(500, 500), 220)), 'a lake is not') FROM reach;
SELECT ok(NOT ST_Intersects(geom, ST_Expand(at(1150, 1150), 70)), 'nor is a closed site of the size of a block') FROM reach;
SELECT is(ST_NumInteriorRings(ST_GeometryN(geom, 1)), 2, 'and those are the only holes') FROM reach;
SELECT ok(NOT ST_Intersects(streets, ST_Expand(at(1300, 300), 90))
          AND ST_Equals(geom, (SELECT geom FROM network_isochrones(
                  'SELECT * FROM city WHERE NOT ST_Intersects(geom, ST_Expand(at(1300, 300), 10))', at(0, 0), '{5000}'))),
          'avoided streets are as if they were not in the table')
FROM network_isochrones(roadknn_avoiding('city', area => ST_Expand(at(1300, 300), 10)), at(0, 0), '{5000}');
CREATE TABLE site (id, source, target, cost, geom) AS VALUES
    (1, 1, 1, 10, 'LINESTRING(0 0, 300 0, 300 300, 0 300, 0 0)'::geometry),
    (2, 2, 3, 1, 'LINESTRING(120 150, 180 150)'), (3, 3, 2, 1, 'LINESTRING(180 150, 120 150)');
SELECT is(ST_Covers(geom, ST_Point(150, 150)), cardinality(avoided) = 2,
          format('a closed site stays open while either direction of its drive remains: without %s', avoided))
FROM (VALUES ('{}'::bigint[]), ('{2}'), ('{3}'), ('{2,3}')) cases (avoided),
     network_isochrones(roadknn_avoiding('site', avoided), 1, '{100}');
SELECT ok(ST_Covers(geom, at(350, 1150)) AND NOT ST_Intersects(geom, at(500, 500)),
          format('at a width of %s too, a block is filled and a lake is not', width))
FROM unnest('{5,110,220}'::float8[]) width, network_isochrones('city', at(0, 0), '{5000}', width => width);
SELECT is(ST_Covers(geom, at(80, length / 2)), length = 400, format('a ring of streets of 160 by %s m', length))
FROM unnest('{400,900}'::int[]) length,
     network_isochrones(format('SELECT 1 AS id, ST_Boundary(ST_Envelope(ST_MakeLine(at(0, 0), at(160, %s)))) AS geom', length),
                        at(0, 0), '{5000}');
SELECT ok(bool_and(is_stored_as_by_postgis(geom) AND is_stored_as_by_postgis(streets)),
          format('holes, one short line and nothing at all are stored alike in SRID %s', srid))
FROM unnest('{0,32631}'::int[]) srid,
     network_isochrones(format('SELECT id, ST_SetSRID(geom, %s) AS geom FROM city', srid),
                        ST_SetSRID(at(1500, 0), srid), '{-1,10,2000,5000}')
GROUP BY srid;
SELECT ok(ST_XMax(geom) < 501570, 'the far bank of the river is left out') FROM reach;
SELECT ok(ST_DWithin(streets, at(-3000, -4000), 1e-6) AND NOT ST_DWithin(streets, at(-3000.6, -4000.8), 0.99),
          'a long edge is cut at the limit') FROM reach;

SELECT ok(bool_and(ST_Covers(geom, ST_Buffer(streets, 0.6 * width)) AND ST_Covers(ST_Buffer(streets, 1.4 * width), geom)),
          'an area reaches about its width beside a street')
FROM unnest('{2,50,400}'::float8[]) width, network_isochrones('TABLE city ORDER BY id DESC LIMIT 1', at(-9000, -12000), '{777}', width => width);

SELECT is((SELECT count(*) FROM network_isochrones('city', ARRAY[at(0, 0), at(1e6, 1e6), NULL], '{-1,0}')
           WHERE ST_AsText(geom) = 'MULTIPOLYGON EMPTY' AND ST_AsText(streets) = 'MULTILINESTRING EMPTY'),
          6::bigint, 'where nothing is reached, both are empty');
SELECT is(ST_NumGeometries(geom), 2, 'an origin with an entrance on each bank has an area on each')
FROM network_isochrones('city', ST_Collect(at(1500, 0), at(1700, 0)), '{300}');
SELECT is(round(ST_Length(streets)), 30000 + (SELECT sum(ST_Length(geom)) FROM city WHERE id < 2001 AND ST_XMax(geom) <= 501500),
          'an infinite limit gives all that can be reached')
FROM network_isochrones('city', at(0, 0), '{Infinity}');

SELECT results_eq(format($$SELECT origin_id, ST_AsEWKB(geom) FROM network_isochrones('clean', %s, '{100}')$$, origin),
                  format($$SELECT origin_id, ST_AsEWKB(geom) FROM network_isochrones('clean', ARRAY[%s], '{100}')$$, origin),
                  format('one origin needs no array: %s', kind))
FROM (SELECT * FROM clean ORDER BY id LIMIT 1) edge,
     LATERAL (VALUES ('integer', source::text), ('bigint', source || '::bigint'),
                     ('edge location', format('roadknn_on_edge(%s, 0.5)', id)),
                     ('geometry', format('%L::geometry', ST_StartPoint(geom))),
                     ('geography', format('%L::geography', ST_StartPoint(geom)))) v (kind, origin);

CALL build_town(180, -17);
SELECT ok(bool_and(ST_IsValid(geom) AND ST_Covers(geom, streets) AND ST_XMax(geom) - ST_XMin(geom) < 0.02),
          'an area stays in one piece across the antimeridian')
FROM network_isochrones('clean', 'homes', '{900}');

SELECT is_empty($$SELECT * FROM network_isochrones('city', at(0, 0), '{}')$$, 'no limits give no rows');
SELECT throws_like($$SELECT * FROM network_isochrones('city', at(0, 0), '{1,NULL}')$$, 'max_costs must not contain NULL');
SELECT throws_like($$SELECT * FROM network_isochrones('city', at(0, 0), '{NaN}')$$, 'max_costs must not contain NaN');
SELECT throws_like(format($$SELECT * FROM network_isochrones('city', at(0, 0), '{1}', width => %L)$$, width), 'width must be%')
FROM unnest('{0,-1,NaN,Infinity}'::float8[]) width;
SELECT throws_ok($$SELECT * FROM network_isochrones('city', at(0, 0), '{1e9}', width => 1e-6)$$, '54000',
                 'the isochrone is too large to be drawn at this width');
SELECT throws_like($$SELECT * FROM network_isochrones('SELECT id, source, target, cost FROM clean', ARRAY[1], '{1}')$$,
                   '%no geometry column%');

SELECT * FROM finish();
