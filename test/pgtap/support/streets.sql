-- One small town in several forms, and the costs in it according to pgRouting and PostGIS.
--
--   streets   long lines that are not split at crossings; `way` is 1 or -1 if one-way, else 0
--   clean     the same as an ordinary edge table, in metres
--   shops     POIs, and `homes`, origins: points on the edges, with their edge and fraction
--   truth     the cost from every home to every shop

SET client_min_messages = error;
CREATE EXTENSION IF NOT EXISTS pgrouting;

CREATE PROCEDURE build_town(lon float8, lat float8) LANGUAGE plpgsql AS $$
DECLARE
    local text := format('+proj=aeqd +lon_0=%s +lat_0=%s +datum=WGS84', lon, lat);
BEGIN
    DROP TABLE IF EXISTS crossings, blocks, streets, clean, spots, shops, homes, truth CASCADE;
    CREATE TABLE crossings AS
    SELECT 1 + x + 11 * y AS id, x, y,
           ST_Point(100 * (x - 5) + 20 * sin(7 * x + 3 * y), 80 * (y - 5) + 15 * cos(5 * x + 11 * y)) AS flat
    FROM generate_series(0, 10) x, generate_series(0, 10) y;

    -- Street 23 is a bridge: it passes over others without sharing a point with them.
    CREATE TABLE blocks AS
    SELECT row_number() OVER (ORDER BY a.id, b.id) AS id, a.id AS source, b.id AS target, street,
           CASE WHEN street IN (3, 15, 19) THEN 1 WHEN street IN (6, 8, 17) THEN -1 ELSE 0 END AS way,
           ST_MakeLine(ARRAY[a.flat, ST_Translate(ST_Centroid(ST_Collect(a.flat, b.flat)), 6, 7), b.flat]) AS flat
    FROM crossings a
    JOIN crossings b ON (b.x - a.x, b.y - a.y) IN ((1, 0), (0, 1)) OR (a.id, b.id) = (13, 64),
    LATERAL (SELECT CASE WHEN a.y = b.y THEN 1 + a.y WHEN a.x = b.x THEN 12 + a.x ELSE 23 END) s (street);

    CREATE TABLE clean AS
    SELECT id, source, target, CASE way WHEN -1 THEN -1 ELSE metres END AS cost,
           CASE way WHEN 1 THEN -1 ELSE metres END AS reverse_cost, geom
    FROM blocks, ST_Transform(flat, local, 4326) geom, ST_Length(geom::geography) metres;

    CREATE TABLE streets AS
    SELECT street AS id, way, ST_MakeLine(geom ORDER BY id) AS geom
    FROM blocks JOIN clean USING (id) GROUP BY street, way;

    CREATE TABLE spots AS
    SELECT pid, id AS edge_id, fraction,
           ST_Transform(ST_LineInterpolatePoint(flat, fraction), local, 4326) AS geom
    FROM generate_series(1, 40) pid, blocks, LATERAL (SELECT (0.1 + pid * 7 % 41 / 50.0)::float8) f (fraction)
    WHERE id = 1 + pid % 35 * 37 % 221;
    CREATE TABLE shops AS SELECT pid AS id, geom FROM spots WHERE pid <= 20;
    CREATE TABLE homes AS SELECT pid AS id, geom FROM spots WHERE pid > 20;

    CREATE TABLE truth AS
    SELECT -origin AS origin_id, -poi AS poi_id, cost
    FROM pgr_withPointsCost('SELECT * FROM clean', 'SELECT pid, edge_id, fraction FROM spots',
                            ARRAY(SELECT -id FROM homes), ARRAY(SELECT -id FROM shops))
         AS pairs (origin, poi, cost);  -- pgRouting 3 and 4 name these columns differently
END
$$;

CALL build_town(24.9, 60.2);

-- Passes if all 400 costs are the true ones, in a unit of which one metre is `per_metre`.
CREATE FUNCTION same_costs(network text, description text, pois text DEFAULT 'shops',
                           origins text DEFAULT 'homes', per_metre float8 DEFAULT 1,
                           tolerance float8 DEFAULT 1e-5) RETURNS text LANGUAGE sql AS $$
    SELECT ok(count(*) = 400 AND bool_and(is_right), description)
           || coalesce(E'\n' || diag(min(format('%s to %s: %s, not %s', origin_id, poi_id, cost, truth))
                                     FILTER (WHERE NOT is_right)), '')
    FROM (SELECT origin_id, poi_id, n.cost, t.cost AS truth,
                 coalesce(abs(n.cost / per_metre - t.cost) <= 0.02 + tolerance * t.cost, false) AS is_right
          FROM knn_join(network, pois, origins, k => NULL) n
          FULL JOIN truth t USING (origin_id, poi_id)) pairs
$$;

-- The hint of the error that a statement raises.
CREATE FUNCTION hint_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE statement;
    RETURN NULL;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN hint;
END
$$;
