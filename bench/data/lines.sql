-- Two-way LineString edges from raw_vertices (id, lon, lat) and raw_edges (u, v, cost).

CREATE TABLE vertices AS SELECT id, ST_Point(lon, lat, 4326) AS geom FROM raw_vertices;

CREATE TABLE edges AS
SELECT row_number() OVER (ORDER BY u, v, cost) AS id, u AS source, v AS target,
       cost, cost AS reverse_cost, ST_MakeLine(a.geom, b.geom)::geometry(LineString, 4326) AS geom
FROM raw_edges JOIN vertices a ON a.id = u JOIN vertices b ON b.id = v;

DROP TABLE raw_vertices, raw_edges;
