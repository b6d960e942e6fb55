-- A stand-in for a road network of Maine's size: a shaken 440 by 440 lattice with 40% of its
-- streets missing. Real roads have smaller separators, so this is the harder case for a hierarchy.

CREATE TABLE lattice AS
SELECT id, -70 + (id % 440 + 0.7 * uniform(id, 1)) * 0.007 AS lon,
       44 + (id / 440 + 0.7 * uniform(id, 2)) * 0.005 AS lat
FROM generate_series(0, 440 * 440 - 1) id;

CREATE TABLE raw_edges AS
SELECT a.id::bigint AS u, b.id::bigint AS v,
       ceil(ST_DistanceSphere(ST_Point(a.lon, a.lat, 4326), ST_Point(b.lon, b.lat, 4326))
            * (1 + 0.2 * uniform(a.id + b.id, 3))) AS cost
FROM lattice a CROSS JOIN (VALUES (1), (440)) steps (step) JOIN lattice b ON b.id = a.id + step
WHERE (step = 440 OR b.id % 440 > 0) AND uniform(a.id, 3 + step) < 0.6;

CREATE TABLE raw_vertices AS
SELECT id::bigint, lon, lat FROM lattice
WHERE id IN (SELECT u FROM raw_edges UNION SELECT v FROM raw_edges);

DROP TABLE lattice;
