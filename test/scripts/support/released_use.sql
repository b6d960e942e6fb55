-- What a user of 0.1.0 may have stored: registrations with every option, and a view over every
-- function. It follows that release's docs/sample.sql. Only what 0.1.0 offers belongs here.

-- Later versions give a meaning to columns named local_only and side. These registrations ignore them.
ALTER TABLE ways ADD local_only boolean, ADD kind text;
UPDATE ways SET local_only = id % 3 = 0, kind = CASE WHEN id % 7 = 0 THEN 'path' ELSE 'street' END;
CREATE TABLE lines AS
SELECT id, CASE WHEN reverse_cost_s < 0 THEN 'yes' END AS oneway, local_only, geom FROM ways;
CREATE TABLE stops (id, edge_id, fraction, side) AS VALUES (1, 5, 0.25, 'l'), (2, 120, 0.5, 'r'), (3, 200, 1, 'b');
CREATE TABLE corners (id, vertex_id) AS VALUES (1, 14), (2, 77), (3, 140);
CREATE TABLE strays (id, vertex_id) AS VALUES (1, 14), (2, 999);
CREATE TABLE kiosks AS SELECT id, ST_X(geom) AS lon, ST_Y(geom) AS lat FROM drivers;

-- Every argument, once by position and once by name.
CREATE PROCEDURE register_all() LANGUAGE sql AS $$
    SELECT roadknn_register_network('ways', 'walk', 'id', 'source', 'target', 'length_m', '', 'geom',
                                    false, NULL, '{"kind": "street"}', 300, 10);
    SELECT roadknn_register_network(
        edges => 'ways', name => 'streets', id => 'id', source => 'source', target => 'target',
        cost => 'cost_s', reverse_cost => 'reverse_cost_s', geom => 'geom', directed => true,
        matching => '{"kind": "street"}', snappable => NULL, max_snap_distance => 'Infinity', island_size => 0);
    SELECT roadknn_register_pois('drivers', 'free', 'id', 'geom', NULL, NULL, NULL, '{"is_free": true}');
    SELECT roadknn_register_pois(pois => 'stops', name => 'stops', id => 'id', geom => NULL, vertex_id => NULL,
                                 edge_id => 'edge_id', fraction => 'fraction', matching => NULL);
$$;
CALL register_all();
SELECT roadknn_register_network('lines'), roadknn_register_pois('corners'), roadknn_register_pois('kiosks');

-- The stored contraction order and the log of changes are not empty when the update comes.
SELECT roadknn_warm('ways', 'hospitals');
UPDATE ways SET cost_s = cost_s * 1.5 WHERE id % 11 = 0;
UPDATE drivers SET is_free = NOT is_free WHERE id < 5;

CREATE SCHEMA answers;

CREATE VIEW answers.registrations AS
SELECT network, pois, rank, poi_id, cost
FROM unnest('{ways,walk,streets}'::text[]) network, unnest('{hospitals,free,stops,corners,kiosks}'::text[]) pois,
     knn_network(network, pois, ST_Point(7.5063, 46.0008, 4326), k => 3)
UNION ALL
SELECT 'lines', 'kiosks', * FROM knn_network('lines', 'kiosks', ST_Point(7.5063, 46.0008, 4326), k => NULL);
CREATE VIEW answers.sources AS TABLE roadknn_sources;
CREATE VIEW answers.findings AS SELECT severity, problem, count, examples FROM roadknn_check('ways', 'strays');
CREATE VIEW answers.warm AS SELECT roadknn_warm('walk', 'free')::text;

-- One view for each form of each query, with a value of the right type in place of each @.
DO $$
DECLARE
    call text;
    types text[];
    type text;
BEGIN
    FOR call, types IN
        SELECT template, ARRAY(SELECT format_type(t, NULL) FROM unnest(proargtypes) WITH ORDINALITY a (t, n)
                               WHERE n = ANY (places) ORDER BY n)
        FROM (VALUES
            ($q$knn_network('ways', 'hospitals', @, k => 3)$q$, '{3}'::int[]),
            ($q$knn_join('ways', 'drivers', @, k => 2, direction => 'inbound')$q$, '{3}'),
            ($q$roadknn_join_rows('ways', 'drivers', @, 2, 90, 'outbound', NULL, 'ine')$q$, '{3}'),
            ($q$roadknn_snap('walk', @)$q$, '{2}'),
            ($q$knn_paths('ways', 'hospitals', @, k => 2)$q$, '{3}'),
            ($q$network_paths('ways', @, @)$q$, '{2,3}'),
            ($q$network_cost('ways', @, @)$q$, '{2,3}'),
            ($q$idsj('ways', 'drivers', @, k => 5)$q$, '{3}'),
            ($q$ann_sum('ways', 'hospitals', @, k => 2, weights => '{1,5,2}')$q$, '{3}'),
            ($q$ann_max('ways', 'hospitals', @, among => '{1,3}')$q$, '{3}'),
            ($q$ann_center('ways', @, 'max')$q$, '{2}'),
            ($q$knn_catchments('ways', 'hospitals', max_cost => 20)$q$, '{}')) calls (template, places)
        JOIN pg_proc ON proname = split_part(template, '(', 1)
    LOOP
        FOREACH type IN ARRAY types LOOP
            call := regexp_replace(call, '@', CASE
                WHEN type = 'text' AND call ~ '^(knn_network|knn_paths|network_cost|roadknn_snap)|@, @'
                                                      THEN $q$'POINT(7.5021 46.0052)'::text$q$
                WHEN type = 'text'                    THEN $q$'addresses'::text$q$
                WHEN type = 'geometry'                THEN 'ST_Point(7.5063, 46.0008, 4326)'
                WHEN type = 'geography'               THEN 'ST_Point(7.511, 46.0046, 4326)::geography'
                WHEN type = 'bigint'                  THEN '50::bigint'
                WHEN type = 'roadknn_edge_location'   THEN 'roadknn_on_edge(30, 0.25)'
                WHEN type = 'bigint[]'                THEN 'ARRAY[3, 66, 130]::bigint[]'
                WHEN type = 'roadknn_edge_location[]' THEN 'ARRAY(SELECT roadknn_on_edge(e, 0.3) FROM unnest(ARRAY[8, 99, 170]) e)'
                ELSE format('ARRAY(SELECT geom FROM addresses ORDER BY id)::%s', type) END);
        END LOOP;
        EXECUTE format('CREATE VIEW answers.%I AS SELECT * FROM %s',
                       replace(split_part(call, '(', 1) || types::text, 'roadknn_edge_', ''), call);
    END LOOP;
END
$$;

-- What these return differs from run to run, or would remove a registration. They need only survive.
CREATE VIEW version AS SELECT roadknn_version();
CREATE VIEW last_search AS SELECT * FROM roadknn_last_search();
CREATE VIEW cache AS SELECT * FROM roadknn_cache UNION ALL SELECT * FROM roadknn_cache_parts();
CREATE VIEW unregister AS SELECT roadknn_unregister('kiosks')::text;

-- The text with each number in it rounded to seven decimals.
CREATE FUNCTION rounded(text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(coalesce(round(part[1]::numeric, 7)::float8::text, part[2]), '' ORDER BY n)
    FROM regexp_matches($1, '(\d+\.?\d*)|(\D+)', 'g') WITH ORDINALITY parts (part, n)
$$;

-- The rows of each view in `answers`, as one line of text.
CREATE FUNCTION all_answers() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    view regclass;
BEGIN
    FOR view IN SELECT oid FROM pg_class WHERE relnamespace = 'answers'::regnamespace ORDER BY relname LOOP
        RETURN QUERY EXECUTE format($q$
            SELECT %1$L || ' ' || coalesce(string_agg(line, ' ' ORDER BY line), 'has no rows')
            FROM %1$s v, rounded(to_jsonb(v)::text) line$q$, view);
    END LOOP;
END
$$;

-- The signature of each function that users call, and whether a view depends on it.
CREATE VIEW functions AS
SELECT proname AS name, pg_get_function_arguments(p.oid) AS arguments, pg_get_function_result(p.oid) AS result,
       EXISTS (SELECT FROM pg_depend WHERE refobjid = p.oid AND classid = 'pg_rewrite'::regclass) AS has_view
FROM pg_proc p JOIN pg_depend ON objid = p.oid AND deptype = 'e' JOIN pg_extension e ON e.oid = refobjid
WHERE extname = 'roadknn' AND prorettype::regtype::text NOT IN ('trigger', 'event_trigger', 'internal');
CREATE TABLE released_functions AS TABLE functions;
