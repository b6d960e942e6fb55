-- The tables that the manual's examples use: a town of 12 by 12 crossings, about 100 m apart. A
-- river runs north to south through its middle, with one bridge, in the far north.
--
--   psql -f docs/sample.sql

CREATE EXTENSION IF NOT EXISTS roadknn CASCADE;

CREATE TABLE ways AS
WITH crossing AS (
    SELECT 1 + x + 12 * y AS id, x, y, ST_Point(7.5 + x * 0.0013, 46 + y * 0.0009, 4326) AS geom
    FROM generate_series(0, 11) x, generate_series(0, 11) y),
street AS (
    SELECT a.id AS source, b.id AS target, ST_MakeLine(a.geom, b.geom) AS geom,
           ST_Distance(a.geom::geography, b.geom::geography) AS length_m,
           a.y = 3 AND b.y = 3 AS is_one_way
    FROM crossing a
    JOIN crossing b ON (b.x - a.x, b.y - a.y) IN ((1, 0), (0, 1))
    WHERE NOT (a.x = 5 AND b.x = 6 AND a.y < 11))
SELECT row_number() OVER (ORDER BY source, target) AS id, source, target, length_m,
       length_m / 10 AS cost_s,
       CASE WHEN is_one_way THEN -1 ELSE length_m / 10 END AS reverse_cost_s,
       geom
FROM street;
ALTER TABLE ways ADD PRIMARY KEY (id);

CREATE TABLE hospitals (id integer PRIMARY KEY, name text, emergency boolean, geom geometry(Point, 4326));
INSERT INTO hospitals VALUES
    (1, 'East Bank', true, ST_Point(7.5080, 46.0010, 4326)),
    (2, 'Old Town', false, ST_Point(7.5010, 46.0037, 4326)),
    (3, 'North Gate', true, ST_Point(7.5040, 46.0086, 4326)),
    (4, 'Hillside', false, ST_Point(7.5136, 46.0073, 4326));

CREATE TABLE addresses (id integer PRIMARY KEY, geom geometry(Point, 4326));
INSERT INTO addresses VALUES
    (1, ST_Point(7.5063, 46.0008, 4326)),
    (2, ST_Point(7.5020, 46.0071, 4326)),
    (3, ST_Point(7.5110, 46.0046, 4326));

CREATE TABLE drivers (id integer PRIMARY KEY, is_free boolean, geom geometry(Point, 4326));
INSERT INTO drivers
SELECT n, n % 3 <> 0, ST_Point(7.5 + (n * 37 % 143) * 0.0001, 46 + (n * 53 % 99) * 0.0001, 4326)
FROM generate_series(1, 20) n;

SELECT roadknn_register_network('ways', cost => 'cost_s');
SELECT roadknn_register_pois('hospitals');
SELECT roadknn_register_pois('drivers');
