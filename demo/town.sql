-- A made-up town of 28 by 17 junctions. A river with two bridges cuts it in half, and every other
-- street of the centre is one-way. Nothing here is random, so the answers are always the same.

-- Where the grid position (x, y) lies. The grid bends with the river, between rows 8 and 9.
CREATE FUNCTION pg_temp.place(x float8, y float8) RETURNS geometry LANGUAGE sql AS $$
  SELECT ST_Transform(ST_Point(
    500000 + 100 * x + 22 * sin(y / 2.2) + 7 * sin(3.1 * x + 1.7 * y),
    5200000 + 90 * y + 70 * least(greatest(y - 8, 0), 1)
            + (95 - 9 * abs(y - 8.5)) * sin(x / 3.4 + 1) + 5 * sin(2.3 * x + 4.1 * y),
    32632), 4326)
$$;

-- A negative cost closes that direction, as in pgRouting.
CREATE TABLE streets (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  source bigint, target bigint, cost float8, reverse_cost float8, geom geometry(LineString, 4326));

INSERT INTO streets (source, target, cost, reverse_cost, geom)
SELECT 100 * x + y, 100 * (x + dx) + y + dy,
       CASE WHEN one_way AND lane % 4 = 1 THEN -1 ELSE metres END,
       CASE WHEN one_way AND lane % 4 = 3 THEN -1 ELSE metres END,
       line
FROM generate_series(0, 27) x, generate_series(0, 16) y, (VALUES (1, 0), (0, 1)) step (dx, dy),
     ST_MakeLine(pg_temp.place(x, y), pg_temp.place(x + dx, y + dy)) line,
     ST_Length(line::geography) metres,
     LATERAL (SELECT dx * y + dy * x AS lane,
                     x BETWEEN 8 AND 19 AND y BETWEEN 3 AND 13 AS one_way) street
WHERE x + dx <= 27 AND y + dy <= 16
  AND CASE WHEN y = 8 AND dy = 1 THEN x IN (4, 22)            -- the bridges
           ELSE y IN (8, 9) OR x BETWEEN 8 AND 20 AND y BETWEEN 3 AND 14
                OR (7 * x + 13 * y + 5 * dx) % 11 > 0 END  -- a few long blocks
ORDER BY x, y, dx;

CREATE TABLE water AS
SELECT ST_Buffer(ST_MakeLine(pg_temp.place(x, 8.5) ORDER BY x)::geography, 42)::geometry AS geom
FROM generate_series(-6, 33) x;

CREATE TABLE amenities (id bigint PRIMARY KEY, name text, amenity text, geom geometry(Point, 4326));
INSERT INTO amenities
SELECT id, name, amenity, pg_temp.place(x, y)
FROM (VALUES (1, 'Quayside Pharmacy', 'pharmacy', 13.5, 9.1),
             (2, 'Market Pharmacy', 'pharmacy', 16.4, 5.1),
             (3, 'Mill & Weir Pharmacy', 'pharmacy', 7.1, 6.5),
             (4, 'Station Pharmacy', 'pharmacy', 11.5, 1.1),
             (5, 'Abbey Pharmacy', 'pharmacy', 10.1, 12.4),
             (6, 'Hilltop Pharmacy', 'pharmacy', 20.5, 14.1),
             (7, 'East Gate Pharmacy', 'pharmacy', 25.1, 3.5),
             (8, 'Orchard Pharmacy', 'pharmacy', 2.1, 13.5),
             (9, 'North School', 'school', 15.5, 13.1),
             (10, 'South School', 'school', 12.5, 6.1)) v (id, name, amenity, x, y);

CREATE TABLE home AS SELECT pg_temp.place(13.4, 7.9) AS geom;

CREATE TABLE friends AS
SELECT id, pg_temp.place(x, y) AS geom
FROM (VALUES (1, 2.5, 2.1), (2, 25.5, 15.1), (3, 26.1, 11.5), (4, 6.5, 15.1)) v (id, x, y);

\set edges streets
\set options 'cost => \'cost\''
\set kind pharmacy
\set credit 'A generated town'
\echo 'A generated town, with a river, two bridges and one-way streets. Home is on the south bank.'
