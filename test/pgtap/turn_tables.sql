-- The table of turns as a source: its changes, its rights, and what DDL does to it. Each statement
-- commits, so that answers come from the shared cache.
SET client_min_messages = error;
SELECT * FROM no_plan();

-- From 1 to 3 costs 2, or 12 if the turn from edge 1 into edge 2 is banned.
CREATE TABLE roads (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8);
INSERT INTO roads VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 2, 4, 5, 5);
CREATE TABLE stops AS SELECT 1 AS id, 3 AS vertex_id;
CREATE TABLE turns (id serial, path bigint[], cost float8, note text);
INSERT INTO turns (path) VALUES ('{1,2}');
DO $$ BEGIN
    PERFORM roadknn_register_network('roads', turns => 'turns'), roadknn_register_pois('stops');
    PERFORM roadknn_register_network('roads', name => 'twin', turns => 'turns');
    PERFORM roadknn_warm('roads', 'stops');
END $$;

CREATE FUNCTION trip(network text DEFAULT 'roads') RETURNS integer LANGUAGE sql AS $$
    SELECT cost::integer FROM knn_network(network, 'stops', 1)
$$;
CREATE FUNCTION triggers_on(regclass) RETURNS integer LANGUAGE sql AS $$
    SELECT count(*)::integer FROM pg_trigger WHERE tgrelid = $1
$$;

-- The scans of a table that one query makes.
CREATE FUNCTION scans_by_trip(source regclass) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    scans text := 'SELECT seq_scan + coalesce(idx_scan, 0) FROM pg_stat_xact_user_tables WHERE relid = $1';
    earlier integer;
    later integer;
BEGIN
    EXECUTE scans INTO earlier USING source;
    PERFORM trip();
    EXECUTE scans INTO later USING source;
    RETURN later - earlier;
END
$$;

SELECT is(trip(), 12, 'the ban holds');
SELECT is(scans_by_trip('turns'), 0, 'unchanged rules are not read again');
UPDATE turns SET note = 'by the church';
SELECT is(scans_by_trip('turns'), 0, 'nor after a change to another column');
UPDATE turns SET cost = 3;
SELECT is(scans_by_trip('turns'), 1, 'changed rules are');
UPDATE turns SET cost = 4;
SELECT is(scans_by_trip('roads'), 0, 'but the edges are not');
SELECT is(ARRAY[trip(), trip('twin')], '{6,6}', 'two networks can share one table of turns');
UPDATE roads SET cost = 2 WHERE id = 1;
SELECT is(scans_by_trip('turns'), 0, 'a changed edge reads no rules');
SELECT is(trip(), 7, 'and keeps them');
UPDATE roads SET cost = 1 WHERE id = 1;
TRUNCATE turns;
SELECT is(trip(), 2, 'TRUNCATE lifts every rule');
INSERT INTO turns (path) VALUES ('{1,2}');
SELECT is(trip(), 12, 'an inserted rule holds');

CREATE FUNCTION trip_after(statement text) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    cost integer;
BEGIN
    EXECUTE statement;
    cost := trip();
    RAISE division_by_zero;
EXCEPTION WHEN division_by_zero THEN
    RETURN cost;
END
$$;
SELECT is(trip_after('DELETE FROM turns'), 2, 'a transaction sees its own change');
SELECT is(trip(), 12, 'which a rollback undoes');

-- Rights

DROP ROLE IF EXISTS turn_guest;
CREATE ROLE turn_guest;
GRANT ALL ON SCHEMA public TO turn_guest;
GRANT SELECT ON roads, stops TO turn_guest;
SET ROLE turn_guest;
SELECT throws_ok('SELECT trip()', '42501', 'permission denied for table turns', 'cached rules need the right to read them');
SELECT is((SELECT count(*) FROM roadknn_cache WHERE network = 'roads'), 0::bigint, 'and so do the sizes of the parts');
CREATE TABLE own_roads AS TABLE roads;
SELECT throws_ok($$SELECT roadknn_register_network('own_roads', turns => 'turns')$$, '42501',
                 'must be owner of table turns', 'nobody puts triggers on another''s table');
RESET ROLE;
GRANT SELECT (id, path, cost) ON turns TO turn_guest;
SET ROLE turn_guest;
SELECT is(trip(), 12, 'the columns that are read are enough');
RESET ROLE;

ALTER TABLE turns ENABLE ROW LEVEL SECURITY;
CREATE POLICY priced ON turns USING (cost IS NOT NULL);
INSERT INTO turns (path, cost) VALUES ('{1,2}', 1);
SELECT is(trip(), 12, 'the owner has all the rules');
SET ROLE turn_guest;
SELECT is(trip(), 3, 'under row security a role has those that it can see');
SELECT set_config(name, 'on', false) AS parallel FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
CREATE FUNCTION plan_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
    RETURN plan;
END
$$;
SELECT unalike(plan_of($$SELECT * FROM knn_network('roads', 'stops', 1)$$), '%Gather%', 'and no workers');
RESET ROLE;
SELECT alike(plan_of($$SELECT * FROM knn_network('roads', 'stops', 1)$$), '%Gather%', 'which the owner may have');
SELECT is((SELECT cost FROM knn_network('roads', 'stops', 1)), 12::float8, 'the owner still has all the rules');
SELECT set_config(name, 'off', false) AS parallel FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
ALTER TABLE turns DISABLE ROW LEVEL SECURITY;
DROP POLICY priced ON turns;
DELETE FROM turns WHERE cost = 1;
DROP OWNED BY turn_guest;
DROP ROLE turn_guest;

-- DDL

CREATE SCHEMA elsewhere;
ALTER TABLE turns RENAME path TO edges;
ALTER TABLE turns RENAME TO rules;
ALTER TABLE rules SET SCHEMA elsewhere;
UPDATE elsewhere.rules SET cost = 5;
SELECT is(trip(), 7, 'renames are followed');
SELECT is(scans_by_trip('elsewhere.rules'), 0, 'and the table is still tracked');
SELECT results_eq('SELECT name, turns::text FROM roadknn_sources ORDER BY 1',
                  $$VALUES ('roads', 'elsewhere.rules'), ('stops', NULL), ('twin', 'elsewhere.rules')$$,
                  'roadknn_sources shows it with its networks');
ALTER TABLE elsewhere.rules RENAME edges TO path;
ALTER TABLE elsewhere.rules ALTER cost TYPE integer USING cost + 1;
SELECT is(trip(), 8, 'a rewrite is noticed');
ALTER TABLE elsewhere.rules DISABLE TRIGGER ALL;
UPDATE elsewhere.rules SET cost = 7;
ALTER TABLE elsewhere.rules ENABLE TRIGGER ALL;
SELECT is(trip(), 9, 'so is a change behind the triggers');

SELECT is(triggers_on('elsewhere.rules'), 4, 'each network has two triggers on it');
DO $$ BEGIN PERFORM roadknn_unregister('twin'); END $$;
UPDATE elsewhere.rules SET cost = 2;
SELECT is(ARRAY[triggers_on('elsewhere.rules'), trip()], '{2,4}', 'unregistering one network leaves the other''s');
DO $$ BEGIN PERFORM roadknn_register_network('roads'); END $$;
SELECT is(ARRAY[triggers_on('elsewhere.rules'), trip()], '{0,2}', 'registering again without turns lets go of it');

CREATE TABLE parted (from_edge int, to_edge int, cost float8) PARTITION BY LIST (from_edge);
CREATE TABLE part PARTITION OF parted DEFAULT;
CREATE VIEW viewed AS SELECT ARRAY[from_edge, to_edge] AS path, cost FROM parted;
CREATE MATERIALIZED VIEW frozen AS TABLE viewed;
DO $$ BEGIN
    PERFORM roadknn_register_network('roads', name => 'by_' || turns, turns => turns::regclass)
    FROM unnest('{parted,viewed,frozen}'::text[]) turns;
END $$;
INSERT INTO part VALUES (1, 2, 3);
SELECT is(ARRAY[trip('by_parted'), trip('by_viewed'), trip('by_frozen')], '{5,5,2}',
          'turns may be a partitioned table, a view or a materialized view');
REFRESH MATERIALIZED VIEW frozen;
SELECT is(trip('by_frozen'), 5, 'whose REFRESH is seen');

CREATE TEMPORARY TABLE fleeting (path bigint[]);
SELECT throws_ok($$SELECT roadknn_register_network('roads', turns => 'fleeting')$$, '22023',
                 'the table of turns may be temporary only if the table of edges is');

DROP MATERIALIZED VIEW frozen;
SELECT throws_ok($$SELECT trip('by_frozen')$$, '42P01', 'the table of turns of network "by_frozen" no longer exists',
                 'a network that has lost its rules refuses to answer');
DO $$ BEGIN PERFORM roadknn_register_network('roads', name => 'by_frozen', turns => 'parted'); END $$;
SELECT is(trip('by_frozen'), 5, 'until it is registered again');
DROP TABLE roads;
SELECT is(ARRAY[triggers_on('parted'), triggers_on('part')], '{0,0}', 'dropping the edges removes the triggers');
SELECT is(ARRAY(SELECT name FROM roadknn_registrations), '{stops}', 'and every registration');

SELECT * FROM finish();
