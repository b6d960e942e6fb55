-- The scan under row security and through views: the shared index serves, and tells of no hidden row.
BEGIN;
\ir support/dispatch.sql
SELECT * FROM no_plan();

CREATE ROLE scan_owner;
CREATE ROLE scan_tenant;
ALTER TABLE drivers OWNER TO scan_owner, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_fleet ON drivers USING (fleet = current_setting('app.fleet')::integer);
GRANT SELECT ON drivers, roads, riders TO scan_tenant, scan_owner;
SET LOCAL app.fleet = 2;

CREATE FUNCTION peeks(fleet integer) RETURNS boolean LANGUAGE plpgsql COST 0.0001 AS $$
BEGIN
    IF fleet <> current_setting('app.fleet')::integer THEN RAISE 'saw fleet %', fleet; END IF;
    RETURN true;
END
$$;

-- Whether the query is a scan that searches. A sort would call network_cost for all 100 visible rows.
SET LOCAL track_functions = 'all';
CREATE FUNCTION searches(query text, most_calls integer, plan text DEFAULT 'Policy: ') RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    calls text := $q$SELECT coalesce(sum(calls), 0) FROM pg_stat_xact_user_functions WHERE funcname = 'network_cost'$q$;
    before bigint;
    after bigint;
    shown text;
BEGIN
    EXECUTE calls INTO before;
    shown := plan_of(query, 'ANALYZE');
    EXECUTE calls INTO after;
    RETURN shown ~ 'Nearest by Road' AND shown ~ plan AND after - before <= most_calls;
END
$$;
\set nearest 'SELECT id, fleet, network_cost(''roads'', geom, spot(-7)) AS cost FROM drivers'

SET LOCAL ROLE scan_tenant;
SELECT same_rows('a policy', :'nearest' || ' ORDER BY cost');
SELECT same_rows('a cheap function sees no hidden row', :'nearest' || ' WHERE peeks(fleet) ORDER BY cost');
SELECT same_rows('a policy in a LATERAL join', $$
    SELECT n.* FROM riders r, LATERAL (SELECT id, network_cost('roads', geom, r.geom) AS cost FROM drivers
                                       WHERE peeks(fleet) ORDER BY cost LIMIT 9) n$$);
SELECT same_rows('a policy in a UNION ALL', $$
    SELECT id, network_cost('roads', geom, 40) AS cost
    FROM (SELECT id, fleet, geom FROM drivers UNION ALL SELECT -id, 2, geom FROM riders) people WHERE peeks(fleet) ORDER BY cost$$);
SELECT is(current_user::text, 'scan_tenant', 'the role is the same after a scan');
SELECT is(current_setting('search_path'), '"$user", public', 'and so is the search path');

SELECT ok(searches(:'nearest' || ' ORDER BY cost LIMIT 3', 3), 'the index serves');
SELECT doesnt_match(plan_of(:'nearest' || ' WHERE id > 0 ORDER BY cost LIMIT 3', 'ANALYZE'), 'Removed by Filter: [1-9]',
                    'hidden rows are not counted');
SELECT results_eq($$SELECT DISTINCT poi_id % 4 FROM knn_network('roads', 'drivers', 40, NULL)$$, 'VALUES (2::bigint)',
                  'the functions do not get the hidden rows that a scan has loaded');

SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SELECT ok(searches($$
    SELECT n.* FROM roads r, LATERAL (SELECT id FROM drivers ORDER BY network_cost('roads', geom, r.source) LIMIT 1) n
    WHERE md5(r.id::text) < '1'$$, 99, 'Gather.*Policy: '), 'the index serves beside a parallel part');
RESET parallel_setup_cost;
RESET parallel_tuple_cost;
RESET min_parallel_table_scan_size;

SET LOCAL ROLE scan_owner;
SELECT same_rows('a policy that binds the owner', :'nearest' || ' ORDER BY cost');
SELECT ok(searches(:'nearest' || ' ORDER BY cost LIMIT 3', 3), 'the index serves the owner');

-- A hidden row that shares its id with a visible one, and then one that cannot be indexed.
RESET ROLE;
ALTER TABLE drivers DROP CONSTRAINT drivers_pkey, ALTER id DROP NOT NULL;
CREATE INDEX ON drivers (id);
INSERT INTO drivers (id, fleet, geom) VALUES (6, 3, spot(-7));
SET LOCAL ROLE scan_tenant;
SELECT same_rows('a hidden row lends no cost to its namesake', :'nearest' || ' ORDER BY cost');
CREATE FUNCTION pg_temp.explained() RETURNS text LANGUAGE sql SET enable_sort = off SET jit = off
RETURN plan_of($$SELECT id FROM drivers WHERE id % 3 = 0 AND network_cost('roads', geom, 40) > 60
                 ORDER BY network_cost('roads', geom, 40) LIMIT 3$$, 'ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF, BUFFERS OFF');
SELECT pg_temp.explained() AS without_bad_row \gset
SELECT matches(:'without_bad_row'::text, 'Nearest by Road.*actual rows=3', 'EXPLAIN ANALYZE shows the scan');
RESET ROLE;
INSERT INTO drivers (id, fleet, geom) VALUES (999, 3, ST_Point(1, 0, 99999));
SET LOCAL ROLE scan_tenant;
SELECT is(pg_temp.explained(), :'without_bad_row', 'EXPLAIN ANALYZE does not tell of a hidden unknown SRID');
RESET ROLE;
DELETE FROM drivers WHERE id = 999;
INSERT INTO drivers (id, fleet, geom) VALUES (NULL, 3, spot(-7));
SET LOCAL ROLE scan_tenant;
SELECT same_rows('a hidden row raises no error', :'nearest' || ' ORDER BY cost');
SELECT is(pg_temp.explained(), :'without_bad_row', 'nor of a hidden NULL id');
SELECT is(current_user::text, 'scan_tenant', 'the role is the same after a failure to index');

-- A condition with side effects sees the same rows in the same order, whatever is hidden.
RESET ROLE;
DELETE FROM drivers WHERE id IS NULL OR (id, fleet) = (6, 3);
CREATE FUNCTION notes(id integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN set_config('app.seen', concat(current_setting('app.seen'), ' ', id, (roadknn_last_search()).algorithm), true) <> '';
END
$$;
CREATE FUNCTION seen() RETURNS text LANGUAGE plpgsql SET role = scan_tenant SET enable_sort = off SET jit = off AS $$
DECLARE
    condition text;
BEGIN
    PERFORM set_config('app.seen', '', true);
    FOREACH condition IN ARRAY ARRAY['true', 'COST <> 1', 'COST < 60'] LOOP
        FOR wanted IN 1..8 LOOP
            EXECUTE replace(format('SELECT FROM drivers WHERE notes(id) AND %s ORDER BY COST LIMIT %s', condition, wanted),
                            'COST', $c$network_cost('roads', geom, spot(-7))$c$);
        END LOOP;
    END LOOP;
    RETURN current_setting('app.seen');
END
$$;
SELECT seen() \gset
SELECT ok(cardinality(string_to_array(:'seen', ' ')) BETWEEN 60 AND 150, 'a condition is run only on the nearest rows');

CREATE FUNCTION seen_after(change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE change;
    RAISE USING errcode = 'UNDO0', message = seen();
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
    RETURN SQLERRM;
END
$$;
SELECT is(seen_after(change), :'seen', 'a condition does not notice ' || description)
FROM (VALUES ('that there are hidden rows', 'DELETE FROM drivers WHERE fleet <> 2'),
             ('a hidden NULL id', 'INSERT INTO drivers (id, fleet, geom) VALUES (NULL, 3, spot(-7))'),
             ('a hidden unknown SRID', 'INSERT INTO drivers (id, fleet, geom) VALUES (999, 3, ST_Point(1, 0, 99999))'),
             ('hidden rows with the ids of visible ones',
              'INSERT INTO drivers (id, fleet, geom) SELECT id, 3, spot(-7) FROM drivers')) cases (description, change);

-- Visible rows that cannot be indexed do what they do in the plain plan.
INSERT INTO drivers (id, fleet, geom) VALUES (NULL, 2, spot(-8)), (6, 2, spot(-9)), (NULL, 3, ST_Point(1, 0, 99999)),
                                             (999, 2, ST_Point(1, 0, 99999));
SET LOCAL ROLE scan_tenant;
SELECT same_rows('a visible NULL id', :'nearest' || ' WHERE id IS DISTINCT FROM 999 ORDER BY cost');
SELECT same_rows('a visible NULL id in a LATERAL join', $$
    SELECT n.* FROM riders r, LATERAL (SELECT id, network_cost('roads', r.geom, geom) AS cost FROM drivers
                                       WHERE id IS DISTINCT FROM 999 ORDER BY cost LIMIT 9) n$$);
SELECT throws_like(format('SELECT rows_of(%L, %L, false)', :'nearest' || ' ORDER BY cost LIMIT 1', with_scan), '%99999%',
                   'a visible unknown SRID is an error ' || description)
FROM (VALUES (true, 'in the scan'), (false, 'in the plain plan')) plans (with_scan, description);

RESET ROLE;
DELETE FROM drivers WHERE id IS NULL OR id = 999;
ALTER TABLE drivers DISABLE ROW LEVEL SECURITY;
REVOKE ALL ON drivers FROM scan_tenant;
CREATE VIEW free_drivers AS SELECT id, geom FROM drivers WHERE status = 'free';
GRANT SELECT ON free_drivers TO scan_tenant;
SET LOCAL ROLE scan_tenant;
SELECT same_rows('a right to the view alone', $$SELECT id, network_cost('roads', geom, 40) AS cost FROM free_drivers ORDER BY cost$$);
SELECT throws_ok(:'nearest' || ' ORDER BY cost LIMIT 1', '42501', 'permission denied for table drivers', 'no right to the table');
RESET ROLE;
REVOKE ALL ON roads FROM scan_tenant;
SET LOCAL ROLE scan_tenant;
SELECT throws_ok($$SELECT id FROM free_drivers ORDER BY network_cost('roads', geom, 40) LIMIT 1$$, '42501',
                 'permission denied for table roads', 'no right to the network');

RESET ROLE;
SELECT * FROM finish();
ROLLBACK;
