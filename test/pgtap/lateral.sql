-- The plan node for a LATERAL join with knn_network, against the Function Scan of the same query.
BEGIN;
\ir support/dispatch.sql
SELECT * FROM no_plan();
SET jit = off;

CREATE FUNCTION result_of(query text, with_node boolean) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    PERFORM set_config('roadknn.enable_scan', with_node::text, true);
    EXECUTE format('WITH found AS MATERIALIZED (%s) SELECT array_agg(found)::text FROM found', query) INTO result;
    RESET roadknn.enable_scan;
    RETURN result;
END
$$;

-- In `template`, KNN( opens a call on the town. The plan must match `plan`.
CREATE FUNCTION same_result(description text, template text, plan text DEFAULT 'Custom Scan \(knn_network\)')
RETURNS text LANGUAGE sql RETURN (
    SELECT CASE WHEN plan_of(query) !~ plan THEN matches(plan_of(query), plan, description)
                ELSE is(result_of(query, true), coalesce(result_of(query, false), 'no rows'), description) END
    FROM replace(template, 'KNN(', $$knn_network('roads', 'drivers', $$) query);

SELECT same_result(description, query)
FROM (VALUES
    ('all columns', 'SELECT r.id, n.* FROM riders r, KNN(r.geom, 3) n'),
    ('none', 'SELECT count(*) FROM riders r, KNN(r.geom, 3) n'),
    ('some, repeated and renamed', 'SELECT c, a, c, -b FROM riders r, KNN(r.geom, 3) n (a, b, c)'),
    ('every POI', 'SELECT r.id, n.* FROM riders r, KNN(r.geom, NULL) n'),
    ('origins that are NULL, empty, off the map or several points',
     'SELECT d.id, n.* FROM drivers d LEFT JOIN KNN(d.geom, 2) n ON true'),
    ('options from the row', $$SELECT r.id, n.* FROM riders r, KNN(r.geom, nullif(r.id, 5) - 1, nullif(r.fleet, 0) * 30,
        (ARRAY['inbound', 'outbound'])[r.fleet], CASE WHEN r.id > 6 THEN ARRAY[r.id + 10, 77] END, (ARRAY['ine'])[r.fleet]) n$$),
    ('sources from the row', $$SELECT n.* FROM unnest('{drivers, riders, drivers}'::text[]) p, knn_network('roads', p, 17, 3) n$$),
    ('a computed origin', 'SELECT n.* FROM riders r, KNN(ST_Transform(r.geom, 4326)::geography, 3) n'),
    ('subqueries as arguments',
     'SELECT n.* FROM riders r, KNN((SELECT geom FROM drivers WHERE id = r.id + 5), (SELECT max(fleet) FROM riders)) n'),
    ('a filter on a column that is not returned', 'SELECT poi_id FROM riders r, KNN(r.geom, 9) n WHERE rank % 2 = 0'),
    ('a condition on both sides', 'SELECT r.id, n.cost FROM riders r LEFT JOIN KNN(r.geom, 2) n ON poi_id % 4 = r.fleet'),
    ('a subquery in the filter',
     'SELECT n.* FROM riders r, KNN(r.geom, 9) n WHERE (SELECT fleet FROM drivers WHERE id = poi_id) = 1'),
    ('a filter that is constant', $$SELECT n.* FROM riders r LEFT JOIN KNN(r.geom, 2) n ON now() > '2000-01-01'$$),
    ('an expression that an outer join makes NULL',
     'SELECT r.id, x FROM riders r LEFT JOIN LATERAL (SELECT coalesce(rank + r.id, 0) AS x FROM KNN(r.geom, r.fleet)) n ON true'),
    ('a semi-join', 'SELECT r.id FROM riders r WHERE r.fleet IN (SELECT rank FROM riders s, KNN(s.geom, 2))'),
    ('one call after another', 'SELECT a.*, b.* FROM riders r, KNN(r.geom, 2) a, KNN(a.poi_id % 200, a.rank) b'),
    ('two calls for one origin', 'SELECT a.*, b.* FROM riders r, KNN(r.geom, 2) a, KNN(r.geom, 3) b'),
    ('a table between the origin and the call',
     'SELECT r.id, s.id, n.* FROM riders r LEFT JOIN (riders s CROSS JOIN KNN(r.geom, 2) n) ON s.id > n.rank + r.id
      ORDER BY 1, 2, 3'),
    ('LIMIT in the middle of an origin, again and again',
     'SELECT x.* FROM riders s, LATERAL (SELECT n.* FROM riders r, KNN(r.geom, 5) n WHERE rank > s.fleet LIMIT s.id) x'),
    ('the last search is a whole one',
     $$SELECT rank, roadknn_last_search() FROM riders r, KNN(r.geom, 9, algorithm => 'ine') LIMIT 12$$),
    ('recursion', 'WITH RECURSIVE walk (step, vertex) AS (SELECT 0, 7::bigint UNION ALL
                       SELECT step + 1, poi_id % 200 FROM walk, KNN(vertex, 2) WHERE step < 4) TABLE walk'),
    ('locks on another table', 'SELECT * FROM riders s, (SELECT n.* FROM riders r, KNN(r.geom) n OFFSET 0) x FOR UPDATE OF s')
) cases (description, query);

SELECT same_result(description || ' keeps the Function Scan', query, 'Function Scan')
FROM (VALUES
    ('a whole row', 'SELECT n FROM riders r, KNN(r.geom, 3) n'),
    ('a whole row in a filter', $$SELECT rank FROM riders r, KNN(r.geom, 3) n WHERE n::text LIKE '(2%'$$),
    ('WITH ORDINALITY', 'SELECT n.* FROM riders r, KNN(r.geom, 3) WITH ORDINALITY n'),
    ('ROWS FROM', 'SELECT n.* FROM riders r, ROWS FROM (KNN(r.geom, 3), generate_series(1, r.id)) n'),
    ('a volatile argument', 'SELECT n.* FROM riders r, KNN(r.geom, 2 + floor(random())::integer) n'),
    ('FOR UPDATE', 'SELECT n.* FROM riders r, KNN(r.geom, 3) n FOR UPDATE OF r'),
    ('UPDATE', 'UPDATE riders r SET id = r.id FROM riders s, KNN(s.geom) n WHERE s.id = r.id RETURNING n.*')
) cases (description, query);

CREATE TABLE trips AS SELECT n AS id, n % 5 AS vertex FROM generate_series(1, 2000) n;
ANALYZE trips;
SELECT same_result('Memoize', 'SELECT t.id, n.* FROM trips t, KNN(t.vertex, 3) n', 'Memoize.*Custom Scan');
CREATE TABLE rare_trips AS SELECT n % 150 AS vertex FROM generate_series(1, 220) n;
ANALYZE rare_trips;
SELECT doesnt_match(plan_of($$SELECT n.* FROM rare_trips, knn_network('roads', 'drivers', vertex) n$$),
                    'Memoize', 'but not where few origins repeat');

\set join 'SELECT r.id, n.* FROM riders r, knn_network(''roads'', ''drivers'', r.geom, 3) n'
SELECT matches(plan_of(:'join' || ' WHERE rank > 1', 'ANALYZE, VERBOSE, COSTS OFF, TIMING OFF'),
    'Custom Scan \(knn_network\) \(actual rows=2\S* loops=12\)\s+Output: n.rank, n.poi_id, n.cost\s+Filter: \(n.rank > 1\)'
    '\s+Rows Removed by Filter: 1\s+Function Call: knn_network\(''roads''::text, ''drivers''::text, r.geom, 3,', 'EXPLAIN');

CREATE FUNCTION scrolled(query text) RETURNS SETOF record LANGUAGE plpgsql AS $$
DECLARE
    rows refcursor;
    row record;
BEGIN
    OPEN rows SCROLL FOR EXECUTE query;
    FOR step IN 1..9 LOOP
        FETCH RELATIVE CASE step % 2 WHEN 1 THEN 7 ELSE -2 END FROM rows INTO row;
        RETURN NEXT row;
    END LOOP;
END
$$;
SELECT same_result('a cursor that goes both ways',
    format('SELECT * FROM scrolled(%L) AS (id integer, rank integer, poi_id bigint, cost float8)', :'join'), '');

SELECT throws_ok($$SELECT * FROM riders r, knn_network('roads', 'drivers', r.geom, 5 - r.id)$$,
                 '22023', 'k must not be negative, but is -1', 'an error in a later row');

SET track_functions = 'all';
SELECT count(*) AS counted FROM (:join) rows \gset
SELECT is(sum(calls), 12::numeric, 'calls are counted') FROM pg_stat_xact_user_functions WHERE funcname = 'knn_network';
RESET track_functions;

\set function 'knn_network(text, text, geometry, integer, float8, text, bigint[], text)'
CREATE ROLE lateral_guest;
GRANT SELECT ON roads, drivers, riders TO lateral_guest;
SET ROLE lateral_guest;
PREPARE nearest AS :join;
SELECT lives_ok('EXECUTE nearest', 'a guest may join');
RESET ROLE;
REVOKE EXECUTE ON FUNCTION :function FROM PUBLIC;
SET ROLE lateral_guest;
SELECT throws_ok('EXECUTE nearest', '42501', 'permission denied for function knn_network', 'but not without EXECUTE');
RESET ROLE;
GRANT EXECUTE ON FUNCTION :function TO PUBLIC;
REVOKE SELECT ON drivers FROM lateral_guest;
SET ROLE lateral_guest;
SELECT throws_ok('EXECUTE nearest', '42501', NULL, 'nor without the right to read the POIs');
RESET ROLE;
ALTER FUNCTION :function SECURITY DEFINER;
SET ROLE lateral_guest;
SELECT same_result('unless the function has been made to run as its owner', :'join');
RESET ROLE;
ALTER FUNCTION :function SECURITY INVOKER;

-- Workers
SET enable_memoize = off;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
CREATE FUNCTION has_workers(origins integer, algorithm text) RETURNS boolean LANGUAGE sql
BEGIN ATOMIC
    UPDATE pg_class SET reltuples = origins WHERE oid = 'trips'::regclass;
    SELECT plan_of(format($$SELECT count(*) FROM trips, knn_network('roads', 'riders', vertex, 10, algorithm => %L)$$,
                          algorithm)) ~ 'Gather';
END;
SELECT ok(NOT has_workers(200000, 'auto'), 'no workers for a join that ends before they have started');
SELECT ok(has_workers(2000000, 'auto'), 'workers for millions of origins');
SELECT ok(has_workers(200000, 'ine'), 'and for fewer with a slow algorithm');
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SELECT ok(has_workers(2000, 'auto'), 'and for any number if they are free');
SET parallel_leader_participation = off;
SELECT same_result('workers', 'SELECT array_agg((t.id, rank, poi_id, cost) ORDER BY t.id, rank)::text FROM trips t, KNN(t.vertex, 3) n',
                   'Gather.*Custom Scan');

SELECT * FROM finish();
ROLLBACK;
