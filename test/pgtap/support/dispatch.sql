-- A town of 15 by 15 crossings with one-way streets, and a cut-off lane at x = 1500. Its 400 drivers
-- stand at random, so no two cost the same; some are nowhere, off the map, or on the lane.
SET client_min_messages = error;

CREATE FUNCTION chance(n bigint, seed bigint) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN (hashint8extended(n, seed) & 4294967295) / 4294967296::float8;

CREATE FUNCTION spot(n bigint) RETURNS geometry LANGUAGE sql IMMUTABLE
RETURN ST_Point(1400 * chance(n, 1), 1400 * chance(n, 2), 32632);

CREATE TABLE roads AS
SELECT 2 * v + up AS id, v AS source, v + 1 + 14 * up AS target,
       10 + 20 * chance(2 * v + up, 3) AS cost,
       CASE WHEN chance(2 * v + up, 4) < 0.2 THEN -1 ELSE 10 + 20 * chance(2 * v + up, 5) END AS reverse_cost,
       ST_MakeLine(ST_Point(v % 15 * 100, v / 15 * 100, 32632),
                   ST_Point((v % 15 + 1 - up) * 100, (v / 15 + up) * 100, 32632)) AS geom
FROM generate_series(0, 224) v, generate_series(0, 1) up
WHERE CASE up WHEN 0 THEN v % 15 ELSE v / 15 END < 14;
INSERT INTO roads VALUES (1000, 1000, 1001, 5, 5, 'SRID=32632;LINESTRING(1500 0, 1500 100)');
ALTER TABLE roads ADD PRIMARY KEY (id);

CREATE TABLE drivers (id integer PRIMARY KEY, status text, skills text[], fleet integer, geom geometry);
INSERT INTO drivers
SELECT n, CASE WHEN chance(n, 6) < 0.3 THEN 'free' ELSE 'busy' END,
       CASE WHEN chance(n, 7) < 0.3 THEN '{cold}' ELSE '{}' END::text[], n % 4,
       CASE n % 50 WHEN 0 THEN NULL
                   WHEN 1 THEN ST_Point(90000, n, 32632)
                   WHEN 2 THEN ST_Point(1500, n / 5.0, 32632)
                   WHEN 3 THEN 'SRID=32632;POINT EMPTY'
                   WHEN 4 THEN ST_Collect(spot(n), spot(-n))
                   WHEN 5 THEN ST_Buffer(spot(n), 5)
                   ELSE spot(n) END
FROM generate_series(1, 400) n;
CREATE TABLE riders AS SELECT n AS id, n % 4 AS fleet, spot(1000 + n) AS geom FROM generate_series(1, 12) n;
ANALYZE roads, drivers, riders;

DO $$ BEGIN
    PERFORM roadknn_register_network('roads', island_size => 1), roadknn_register_pois('drivers');
END $$;

CREATE FUNCTION plan_of(query text, options text DEFAULT 'COSTS OFF') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    line text;
    plan text := '';
BEGIN
    FOR line IN EXECUTE format('EXPLAIN (%s) %s', options, query) LOOP
        plan := plan || line || E'\n';
    END LOOP;
    RETURN plan;
END
$$;

-- The rows of a query that has a column `cost`: in order, but without what may differ between
-- ties. If `whole`, then also with all their columns, in any order.
CREATE FUNCTION rows_of(query text, with_scan boolean, whole boolean) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    PERFORM set_config('roadknn.enable_scan', with_scan::text, true);
    EXECUTE format($q$
        WITH found AS MATERIALIZED (%s),
        shown AS (SELECT row_number() OVER () AS n, cost,
                         (to_jsonb(found) || jsonb_build_object('cost', round(cost::numeric, 7)))::text FROM found)
        SELECT concat(string_agg(CASE WHEN cost IS NULL THEN 'null' ELSE text END, E'\n' ORDER BY n) FILTER (WHERE %L),
                      string_agg(text, E'\n' ORDER BY text) FILTER (WHERE %L))
        FROM shown$q$, query, query ~ 'ORDER BY', whole) INTO result;
    RESET roadknn.enable_scan;
    RETURN result;
END
$$;

-- NULL if the query is run as a scan, and gives the rows of the plain plan; otherwise what is wrong.
CREATE FUNCTION difference(query text, is_scan boolean DEFAULT true) RETURNS text LANGUAGE plpgsql
SET enable_seqscan = off SET enable_sort = off SET jit = off AS $$
DECLARE
    whole boolean := query !~ 'LIMIT|FETCH';
    scanned text := rows_of(query, true, whole);
    sorted text := rows_of(query, false, whole);
BEGIN
    IF plan_of(query) ~ 'Nearest by Road' <> is_scan THEN RETURN plan_of(query); END IF;
    RETURN CASE WHEN scanned <> sorted THEN format(E'%s\n%s\nand not\n%s', query, left(scanned, 600), left(sorted, 600)) END;
END
$$;

CREATE FUNCTION same_rows(description text, query text, is_scan boolean DEFAULT true) RETURNS text LANGUAGE sql
RETURN is(coalesce(difference(query, is_scan), CASE rows_of(query, false, true) WHEN '' THEN 'no rows' END),
          NULL, description);
