-- :copies copies of the schema :original from west to east. In each of 20 bands of latitude, a road
-- joins one copy's easternmost vertex to the next one's westernmost. The tables are unlogged,
-- which halves what loading them writes.

SELECT max(id) + 1 AS vertex_step, 1.001 * (max(ST_X(geom)) - min(ST_X(geom))) AS width
FROM :original.vertices \gset
SELECT max(id) + 21 AS edge_step, sum(abs(cost)) / sum(ST_Length(geom::geography, false)) AS per_metre
FROM :original.edges \gset

CREATE UNLOGGED TABLE vertices AS
SELECT id + copy * :vertex_step::bigint AS id, ST_Translate(geom, copy * :width, 0) AS geom
FROM generate_series(0, :copies - 1) copy, :original.vertices;

CREATE TEMP TABLE shores AS
WITH components AS (
  SELECT * FROM pgr_connectedComponents(
    format('SELECT id, source, target, cost, reverse_cost FROM %I.edges', :'original'))),
mainland AS (
  SELECT id, geom, ntile(20) OVER (ORDER BY ST_Y(geom), id) AS band
  FROM :original.vertices JOIN components ON node = id
  WHERE component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM components))
SELECT band, (array_agg(id ORDER BY ST_X(geom) DESC, id))[1] AS east,
       (array_agg(id ORDER BY ST_X(geom), id))[1] AS west
FROM mainland GROUP BY band;

CREATE UNLOGGED TABLE edges AS
SELECT id + copy * :edge_step::bigint AS id, source + copy * :vertex_step::bigint AS source,
       target + copy * :vertex_step::bigint AS target, cost, reverse_cost,
       ST_Translate(geom, copy * :width, 0)::geometry(LineString, 4326) AS geom
FROM generate_series(0, :copies - 1) copy, :original.edges;

INSERT INTO edges
SELECT copy * :edge_step::bigint - band, east + (copy - 1) * :vertex_step::bigint,
       west + copy * :vertex_step::bigint, cost, cost, line
FROM shores JOIN :original.vertices e ON e.id = east JOIN :original.vertices w ON w.id = west,
     generate_series(1, :copies - 1) copy,
     ST_MakeLine(ST_Translate(e.geom, (copy - 1) * :width, 0), ST_Translate(w.geom, copy * :width, 0)) line,
     ceil(:per_metre * ST_Length(line::geography)) cost;
