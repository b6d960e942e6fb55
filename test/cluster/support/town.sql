-- The database that each cluster test starts with. Costs are whole numbers and POIs stand at
-- crossings, so every algorithm must give exactly the same answer.

CREATE EXTENSION roadknn CASCADE;

-- A square of streets whose crossings are numbered from 0, row by row.
CREATE FUNCTION grid(side integer)
RETURNS TABLE (id integer, source integer, target integer, cost float8, reverse_cost float8,
               geom geometry, name text)
LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT 2 * v + up, v, v + CASE up WHEN 0 THEN 1 ELSE side END,
           10 + abs(hashint4(2 * v + up) % 90), 10 + abs(hashint4(-2 * v - up) % 90),
           ST_MakeLine(ST_Point(v % side, v / side), ST_Point(v % side + 1 - up, v / side + up)), 'a'
    FROM generate_series(0, side * side - 1) v, generate_series(0, 1) up
    WHERE CASE up WHEN 0 THEN v % side ELSE v / side END < side - 1;
END;

CREATE TABLE roads AS SELECT * FROM grid(20);
ALTER TABLE roads ADD PRIMARY KEY (id);

CREATE FUNCTION crossing(vertex integer) RETURNS geometry
LANGUAGE sql IMMUTABLE RETURN ST_Point(vertex % 20, vertex / 20 % 20);

CREATE TABLE shops (id integer PRIMARY KEY, geom geometry, name text DEFAULT 'a');
INSERT INTO shops SELECT n, crossing(n * 37) FROM generate_series(1, 30) n;

-- Enough rows that reading a few by their ids takes the index.
CREATE TABLE drivers (id integer PRIMARY KEY, vertex_id integer, is_free boolean);
INSERT INTO drivers SELECT n, n * 7 % 400, n % 10 = 0 FROM generate_series(1, 2000) n;
ANALYZE;

SELECT roadknn_register_network('roads');
SELECT roadknn_register_pois('shops');
SELECT roadknn_register_pois('drivers', matching => '{"is_free": true}');

-- Being STABLE, these two see just what the calling statement sees.
CREATE FUNCTION answers(network text, pois text, algorithm text DEFAULT 'auto', k integer DEFAULT NULL)
RETURNS text LANGUAGE sql STABLE PARALLEL SAFE
RETURN (SELECT md5(coalesce(string_agg(n::text, '' ORDER BY origin_id, rank), ''))
        FROM knn_join(network, pois, '{0, 19, 210, 399}'::bigint[], k, algorithm => algorithm) n);

CREATE FUNCTION checked(network text, pois text, plain_network text DEFAULT NULL,
                        plain_pois text DEFAULT NULL, k integer DEFAULT NULL)
RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = public AS $$
DECLARE
    expected text := answers(coalesce(plain_network, 'TABLE ' || network),
                             coalesce(plain_pois, 'TABLE ' || pois), 'ine', k);
    algorithm text;
BEGIN
    FOREACH algorithm IN ARRAY '{auto, hierarchy}'::text[] LOOP
        IF answers(network, pois, algorithm, k) <> expected THEN
            RAISE 'wrong answer from % and % by %', network, pois, algorithm;
        END IF;
    END LOOP;
    RETURN expected;
END
$$;

CREATE FUNCTION rows_scanned(relation regclass, command text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    before bigint := pg_stat_get_xact_tuples_returned(relation);
BEGIN
    EXECUTE command;
    RETURN pg_stat_get_xact_tuples_returned(relation) - before;
END
$$;
