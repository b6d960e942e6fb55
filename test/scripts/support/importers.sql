-- The comparisons of importers.sh. Each gives 'agree', or says how many costs differ.

CREATE TYPE pair AS (origin bigint, poi bigint, cost float8);

CREATE FUNCTION verdict(ours pair[], theirs pair[], tolerance float8) RETURNS text LANGUAGE sql AS $$
    SELECT CASE WHEN count(*) >= 100 AND bool_and(same) THEN 'agree'
                ELSE format('%s of %s differ', count(*) FILTER (WHERE NOT same), count(*)) END
    FROM unnest(ours) a FULL JOIN unnest(theirs) b USING (origin, poi),
         LATERAL (SELECT coalesce(abs(a.cost - b.cost) <= tolerance * b.cost, false)) s (same)
$$;

-- From 16 vertices of an osm2pgrouting table to one another, outbound and inbound.
CREATE FUNCTION by_vertices(network text, ways regclass, forward text, backward text, method text DEFAULT 'auto')
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    ids bigint[];
    places text;
    theirs pair[];
BEGIN
    EXECUTE format('SELECT ARRAY(SELECT source FROM %s GROUP BY 1 ORDER BY md5(source::text) LIMIT 16)', ways) INTO ids;
    places := format('SELECT id, id AS vertex_id FROM unnest(%L::bigint[]) id', ids);
    theirs := ARRAY(SELECT (start_vid, end_vid, agg_cost)::pair FROM pgr_dijkstraCost(
        format('SELECT gid AS id, source, target, coalesce(%s, -1) AS cost, coalesce(%s, -1) AS reverse_cost FROM %s',
               forward, backward, ways), ids, ids));
    RETURN (SELECT string_agg(DISTINCT verdict(ARRAY(
                SELECT CASE way WHEN 'outbound' THEN (origin_id, poi_id, cost)::pair ELSE (poi_id, origin_id, cost)::pair END
                FROM knn_join(network, places, places, NULL, direction => way, algorithm => method)
                WHERE origin_id <> poi_id), theirs, 1e-9), ', ')
            FROM unnest('{outbound,inbound}'::text[]) way);
END
$$;

CREATE FUNCTION edges_cut_off(ways regclass) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    outside bigint;
BEGIN
    EXECUTE format($q$
        WITH parts AS (SELECT * FROM pgr_strongComponents('SELECT gid AS id, source, target, cost, reverse_cost FROM %1$s')),
             main AS (SELECT node FROM parts WHERE component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM parts))
        SELECT (SELECT count(*) FROM %1$s) - count(*)
        FROM %1$s WHERE source IN (TABLE main) AND target IN (TABLE main)$q$, ways) INTO outside;
    RETURN outside;
END
$$;

-- Between 16 points of bare lines. `lines` selects each line, and 1 or -1 if it is one-way. The points
-- stay in the lines' SRID: transformed there and back, a junction may land just inside a one-way street.
CREATE FUNCTION by_points(network text, lines text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$
        CREATE TEMP TABLE segments ON COMMIT DROP AS
        SELECT row_number() OVER () AS id, ST_StartPoint(s.geom) AS start,
               hashtextextended(ST_StartPoint(lon_lat)::text, 0) AS source, hashtextextended(ST_EndPoint(lon_lat)::text, 0) AS target,
               CASE way WHEN -1 THEN -1 ELSE metres END AS cost, CASE way WHEN 1 THEN -1 ELSE metres END AS reverse_cost
        FROM (%s) l (line, way), ST_DumpSegments(line) s, ST_Transform(s.geom, 4326) lon_lat,
             ST_Length(lon_lat::geography) metres$q$, lines);
    CREATE TEMP TABLE points ON COMMIT DROP AS
    WITH parts AS (SELECT * FROM pgr_strongComponents('TABLE segments'))
    SELECT DISTINCT ON (source) source AS id, start AS geom
    FROM segments JOIN parts ON node = source
    WHERE component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM parts)
    ORDER BY source LIMIT 16;
    RETURN verdict(
        ARRAY(SELECT (origin_id, poi_id, cost)::pair FROM knn_join(network, 'points', 'points', NULL) WHERE origin_id <> poi_id),
        ARRAY(SELECT (start_vid, end_vid, agg_cost)::pair
              FROM pgr_dijkstraCost('TABLE segments', ARRAY(SELECT id FROM points), ARRAY(SELECT id FROM points))), 1e-6);
END
$$;
