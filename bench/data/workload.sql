-- The standard workload: a POI at one vertex in a thousand, and 100,000 origins in random order.
-- An origin's point lies up to about 50 m from its vertex, so that it has to be snapped.

ALTER TABLE edges ADD PRIMARY KEY (id);
ANALYZE vertices;
SELECT count(*) AS n FROM vertices \gset

CREATE TABLE pois AS
SELECT row_number() OVER (ORDER BY id) AS id, id AS vertex_id, geom
FROM (SELECT * FROM vertices ORDER BY uniform(id, 11) LIMIT round(:n / 1000.0)) drawn;
ALTER TABLE pois ADD PRIMARY KEY (id);
CREATE INDEX ON pois USING gist (geom);

CREATE TEMP TABLE drawn AS
SELECT i, (ARRAY(SELECT id FROM vertices ORDER BY id))[1 + floor(:n * uniform(i, 12))::integer] AS vertex_id
FROM generate_series(1, 100000) i;
ANALYZE drawn;

CREATE TABLE origins AS
SELECT i::bigint AS id, vertex_id,
       ST_Translate(geom, (uniform(i, 13) - 0.5) / 1000, (uniform(i, 14) - 0.5) / 1000) AS geom
FROM drawn JOIN vertices v ON v.id = vertex_id
ORDER BY i;

VACUUM (FREEZE, ANALYZE) edges, vertices, pois, origins;
CHECKPOINT;
