-- The scan in cost order, against the plain plan of the same query.
BEGIN;
\ir support/dispatch.sql
SELECT * FROM no_plan();

SELECT is(string_agg(difference(format(
    'SELECT id, %1$s AS cost FROM drivers WHERE %2$s AND %3$s ORDER BY %1$s %4$s', call, filter, bound, cut)), E'\n'),
    NULL, '150 random queries')
FROM generate_series(1, 150) n,
     LATERAL (SELECT format('%L::geometry', CASE WHEN n % 7 = 0 THEN ST_Collect(spot(2000 + n), spot(3000 + n))
                                                 ELSE spot(2000 + n) END)) p (place),
     LATERAL (SELECT format(CASE n % 2 WHEN 0 THEN $$network_cost('roads', geom, %s)$$
                                       ELSE $$network_cost('roads', %s, geom)$$ END, place)) c (call),
     LATERAL (SELECT (ARRAY['true', $$status = 'free'$$, $$status = 'free' AND skills @> '{cold}'$$,
                            'id % 50 < 6', 'fleet = 1 OR id < 9'])[1 + floor(5 * chance(n, 10))],
                     (ARRAY['true', 'true', call || ' <= 120', '90 > ' || call, call || ' > 150',
                            call || ' BETWEEN 50 AND 200'])[1 + floor(6 * chance(n, 11))],
                     (ARRAY['', 'LIMIT 1', 'LIMIT 5', 'LIMIT 40 OFFSET 7'])[1 + floor(4 * chance(n, 12))]) q (filter, bound, cut);

SELECT same_rows(description, replace(query, 'COST', $$network_cost('roads', d.geom, spot(-7))$$))
FROM (VALUES
    ('all rows, those without a cost last', 'SELECT id, geom, COST AS cost FROM drivers d ORDER BY cost'),
    ('a second sort key', 'SELECT id, COST AS cost FROM drivers d ORDER BY cost, id DESC LIMIT 390'),
    ('whole rows and system columns', 'SELECT d, ctid, xmin, tableoid, COST AS cost FROM drivers d ORDER BY cost'),
    ('a set in the select list', 'SELECT unnest(skills), COST AS cost FROM drivers d ORDER BY cost LIMIT 9'),
    ('DISTINCT ON', 'SELECT DISTINCT ON (COST) id, COST AS cost FROM drivers d ORDER BY COST LIMIT 9'),
    ('WITH TIES', 'SELECT id, COST AS cost FROM drivers d ORDER BY cost FETCH FIRST 375 ROWS WITH TIES'),
    ('a window', 'SELECT id, rank() OVER (ORDER BY COST), COST AS cost FROM drivers d ORDER BY cost LIMIT 9'),
    ('grouping', 'SELECT count(*), COST AS cost FROM drivers d GROUP BY COST ORDER BY cost'),
    ('an aggregate within a bound', 'SELECT count(*), max(COST) AS cost FROM drivers d WHERE COST < 100'),
    ('a join', 'SELECT d.id, r.id AS rider, COST AS cost FROM drivers d JOIN riders r ON r.id = d.fleet ORDER BY cost LIMIT 9'),
    ('a subquery in the filter', 'SELECT id, COST AS cost FROM drivers d
                                  WHERE fleet < (SELECT count(*) FROM riders WHERE id % 7 = d.id % 7) ORDER BY cost LIMIT 9'),
    ('a filter on the cost alone', 'SELECT id, COST AS cost FROM drivers d WHERE COST IS NULL ORDER BY cost'),
    ('a bound that is a cost', 'SELECT id, COST AS cost FROM drivers d WHERE COST <= (SELECT COST FROM drivers d WHERE id = 77)'),
    ('a bound just below a cost', 'SELECT id, COST AS cost FROM drivers d WHERE COST < (SELECT COST FROM drivers d WHERE id = 77)'),
    ('a bound of NaN', $$SELECT id, COST AS cost FROM drivers d WHERE COST <= 'NaN'$$),
    ('a bound of type real', $$SELECT id, COST AS cost FROM drivers d WHERE COST <= 99.5::real$$),
    ('row locks', 'SELECT id, COST AS cost FROM drivers d ORDER BY cost LIMIT 3 FOR UPDATE SKIP LOCKED')
) cases (description, query);

SELECT same_rows('from ' || place, format($$SELECT id, network_cost('roads', %s, geom) AS cost FROM drivers ORDER BY cost$$, place))
FROM unnest(ARRAY['17', 'roadknn_on_edge(30, 0.25)', $$'SRID=32632;POINT(350 360)'$$, 'ST_Transform(spot(9), 4326)::geography',
                  'ST_Point(1500, 50, 32632)', 'ST_Point(90000, 0, 32632)', 'NULL::geometry',
                  '(SELECT geom FROM riders WHERE id = 3)']) place;

SELECT same_rows('LATERAL with ' || filter, format($$
    SELECT r.id AS rider, n.* FROM riders r, LATERAL (
        SELECT id, network_cost('roads', geom, r.geom) AS cost FROM drivers WHERE %s ORDER BY cost LIMIT 60) n$$, filter))
FROM unnest(ARRAY[$$status = 'free'$$, 'fleet = r.fleet', 'fleet <> (SELECT r.fleet + count(*) * 0 FROM riders)']) filter;
SELECT same_rows('a join on a bound', $$
    SELECT r.id AS rider, d.id, network_cost('roads', d.geom, r.geom) AS cost
    FROM riders r LEFT JOIN drivers d ON network_cost('roads', d.geom, r.geom) <= 5 * r.id AND d.fleet <> r.fleet$$);
SELECT same_rows('a network for each outer row', $$
    SELECT network, n.* FROM unnest('{roads, "SELECT * FROM roads WHERE id % 9 <> 0", roads}'::text[]) network, LATERAL (
        SELECT id, network_cost(network, geom, spot(-7)) AS cost FROM drivers ORDER BY cost LIMIT 20) n$$);

CREATE VIEW free_drivers AS SELECT id AS number, geom AS place FROM drivers WHERE status = 'free';
SELECT same_rows('a view', $$SELECT number, network_cost('roads', place, 40) AS cost FROM free_drivers ORDER BY cost LIMIT 9$$);

SELECT same_rows(description || ' is left to a sort', format($$SELECT id, network_cost('roads', geom, 40) AS cost FROM %s$$, rest), false)
FROM (VALUES ('descending order', 'drivers ORDER BY cost DESC LIMIT 50'),
             ('NULLS FIRST', 'drivers ORDER BY cost NULLS FIRST LIMIT 50'),
             ('a sample', 'drivers TABLESAMPLE BERNOULLI (50) REPEATABLE (1) ORDER BY cost LIMIT 5'),
             ('an unregistered table', 'riders ORDER BY cost LIMIT 5')) cases (description, rest);

-- Other tables and registrations.
CREATE FUNCTION table_scans(description text, definition text, options text DEFAULT '', is_scan boolean DEFAULT true,
                            place text DEFAULT 'geom', network text DEFAULT 'roads')
RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS t;
    EXECUTE definition;
    EXECUTE format('SELECT roadknn_register_pois(''t''%s)', options);
    RETURN NEXT same_rows(description, format(
        'SELECT r.id AS rider, n.* FROM riders r, LATERAL (
             SELECT id, network_cost(%2$L, %1$s, r.geom) AS cost FROM t ORDER BY cost, id) n WHERE r.id < 3
         UNION ALL (SELECT 0, id, network_cost(%2$L, spot(-7), %1$s) AS cost FROM t ORDER BY cost, id)', place, network), is_scan);
END
$$;

SELECT table_scans('no index', 'CREATE TABLE t AS TABLE drivers');
SELECT table_scans('a numeric key', 'CREATE TABLE t AS SELECT -id::numeric AS id, geom FROM drivers; CREATE INDEX ON t (id)');
SELECT table_scans('a key of type ' || type, format(
    'CREATE TABLE t AS SELECT md5(id::text)::%s AS id, geom FROM drivers; ALTER TABLE t ADD PRIMARY KEY (id)', type))
FROM unnest('{uuid, text, varchar(40), char(40)}'::text[]) type;
UPDATE t SET geom = spot(-7), id = 'new' WHERE id = md5('8');
SELECT same_rows('a new text key', $$SELECT id, network_cost('roads', geom, spot(-8)) AS cost FROM t ORDER BY cost$$);
SELECT table_scans('a text key and no index', $$CREATE TABLE t AS SELECT 'd' || id % 90 AS id, geom FROM drivers$$);
SELECT table_scans('entrances at the boundary', 'CREATE TABLE t AS TABLE drivers', $$, entrances => 'boundary'$$, false);
SELECT table_scans('repeated ids', 'CREATE TABLE t AS SELECT id % 90 AS id, geom FROM drivers; CREATE INDEX ON t (id DESC)');
SELECT table_scans('repeated ids and no index', 'CREATE TABLE t AS SELECT id % 90 AS id, geom FROM drivers');
SELECT table_scans('geography', 'CREATE TABLE t AS SELECT id, ST_Transform(geom, 4326)::geography AS geom FROM drivers');
SELECT table_scans('vertex ids', 'CREATE TABLE t AS SELECT id, nullif(id, 9) AS vertex_id, geom FROM drivers WHERE id < 200',
                   place => 'vertex_id');
SELECT table_scans('a geometry that vertex ids override',
                   'CREATE TABLE t AS SELECT id, id AS vertex_id, geom FROM drivers WHERE id < 200', is_scan => false);
SELECT table_scans('lon and lat that stand in for a geometry',
                   'CREATE TABLE t AS SELECT id, geom, ST_X(p) AS lon, ST_Y(p) AS lat FROM drivers, ST_Transform(spot(id), 4326) p');
SELECT table_scans('matching', 'CREATE TABLE t AS TABLE drivers', $$, matching => '{"status": "free"}'$$, false);
SELECT table_scans('a delay', 'CREATE TABLE t AS TABLE drivers', $$, delay => 'fleet'$$, false);
SELECT roadknn_register_network('roads', name => 'legal', u_turn_cost => 'Infinity', driving_side => 'right', offroad_cost => 0.5);
SELECT table_scans('sides, U-turns and the way to the road', 'CREATE TABLE t AS TABLE drivers', network => 'legal');

INSERT INTO t (id, geom) VALUES (NULL, spot(-7));
SELECT same_rows('a row that cannot be indexed', $$SELECT id, network_cost('roads', geom, spot(-8)) AS cost FROM t ORDER BY cost$$);

-- Parallel mode, in which no error can be caught.
CREATE FUNCTION nearest_of_t(vertex bigint) RETURNS integer LANGUAGE plpgsql STABLE PARALLEL SAFE SET enable_sort = off AS $$
BEGIN
    RETURN (SELECT id FROM t WHERE fleet = 1 ORDER BY network_cost('roads', geom, vertex), id LIMIT 1);
END
$$;
CREATE FUNCTION in_parallel(query text, with_scan boolean) RETURNS text LANGUAGE sql
SET parallel_setup_cost = 0 SET parallel_tuple_cost = 0 SET min_parallel_table_scan_size = 0 SET enable_sort = off SET jit = off
RETURN CASE WHEN plan_of(query) ~ 'Gather' THEN rows_of(query, with_scan, true) ELSE 'not parallel: ' || with_scan END;
\set lateral 'SELECT sum(n.cost) AS cost FROM roads r, LATERAL (SELECT network_cost(''roads'', geom, r.source) AS cost FROM t'
\set lateral :lateral ' WHERE fleet = 1 ORDER BY cost LIMIT 1) n WHERE md5(r.id::text) < ''04'''
SELECT is(in_parallel(query, true), in_parallel(query, false), 'a NULL id ' || description)
FROM (VALUES ('beside a parallel part', :'lateral'),
             ('in a function that a parallel plan calls',
              $$SELECT id, nearest_of_t(source) AS cost FROM roads WHERE md5(id::text) < '04'$$)) cases (description, query);
UPDATE t SET id = 999, geom = ST_Point(1, 0, 99999) WHERE id IS NULL;
SELECT is(in_parallel(:'lateral', true), in_parallel(:'lateral', false), 'an unknown SRID beside a parallel part');

SELECT table_scans('partitions', $$
    CREATE TABLE t (id integer, fleet integer, geom geometry, PRIMARY KEY (id, fleet)) PARTITION BY LIST (fleet);
    CREATE TABLE t0 PARTITION OF t FOR VALUES IN (0);
    CREATE TABLE t1 (gone text, geom geometry, fleet integer NOT NULL, id integer NOT NULL);
    ALTER TABLE t1 DROP gone;
    ALTER TABLE t ATTACH PARTITION t1 FOR VALUES IN (1);
    CREATE TABLE t2 PARTITION OF t DEFAULT PARTITION BY HASH (id);
    CREATE TABLE t20 PARTITION OF t2 FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE t21 PARTITION OF t2 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO t SELECT id % 301, fleet, geom FROM drivers$$);
SELECT same_rows('partitions with ' || filter, format(
    $$SELECT t, tableoid, network_cost('roads', geom, spot(-7)) AS cost FROM t WHERE %s ORDER BY cost FOR UPDATE$$, filter))
FROM unnest(ARRAY['true', 'fleet = 1', 'fleet IN (0, 3)']) filter;

CREATE VIEW everybody AS SELECT 'driver' AS kind, id, fleet, geom FROM drivers
               UNION ALL SELECT 'partitioned', id + 1000, fleet, geom FROM t
               UNION ALL SELECT 'rider', id + 2000, fleet, geom FROM riders;
UPDATE t SET geom = spot(7000 + 4 * id + fleet);
SELECT same_rows('UNION ALL ' || description, query)
FROM (VALUES ('in order', $$SELECT kind, id, network_cost('roads', geom, spot(-7)) AS cost FROM everybody ORDER BY cost$$),
             ('with a filter', $$SELECT kind, id, network_cost('roads', spot(-7), geom) AS cost FROM everybody
                                 WHERE fleet = 1 AND kind <> 'rider' ORDER BY cost LIMIT 30$$),
             ('in a LATERAL join', $$SELECT n.* FROM riders r, LATERAL (
                  SELECT id, network_cost('roads', geom, r.geom) AS cost FROM everybody WHERE id <> r.id + 2000 ORDER BY cost LIMIT 9) n$$),
             ('joined by a bound', $$SELECT r.id AS rider, e.id, network_cost('roads', e.geom, r.geom) AS cost
                                     FROM riders r JOIN everybody e ON network_cost('roads', e.geom, r.geom) < 40
                                     WHERE kind <> 'rider'$$)) cases (description, query);
SELECT matches(plan_of($$SELECT id FROM everybody ORDER BY network_cost('roads', geom, 40) LIMIT 3$$),
               'Merge Append.*Nearest by Road. on drivers.*Nearest by Road. on t.*Sort', 'the scans of a UNION ALL are merged');
DROP VIEW everybody;

CREATE FUNCTION updates_current_row(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    rows refcursor;
    fetched integer;
    updated integer;
BEGIN
    OPEN rows FOR EXECUTE query;
    FETCH rows INTO fetched;
    UPDATE t SET geom = geom WHERE CURRENT OF rows RETURNING id INTO STRICT updated;
    CLOSE rows;
    RETURN updated = fetched;
END
$$;
ANALYZE t;
\set within 'SELECT id FROM t WHERE network_cost(''roads'', 40, geom) < 50'
SELECT ok(updates_current_row(:'within' || rest), 'WHERE CURRENT OF on partitions' || rest)
FROM unnest(ARRAY['', ' FOR UPDATE']) rest;
DECLARE limited CURSOR FOR :within LIMIT 300;
MOVE limited;
SELECT isnt_empty('UPDATE t SET geom = geom WHERE CURRENT OF limited RETURNING id', 'WHERE CURRENT OF with a LIMIT');
CLOSE limited;
SELECT matches(plan_of(query), 'Nearest by Road', 'the scan still serves ' || query)
FROM unnest(ARRAY[:'within', :'within' || ' LIMIT 300', 'DECLARE c CURSOR FOR ' || :'within' || ' FOR UPDATE',
                  'DECLARE c CURSOR FOR ' || :'within' || $$ ORDER BY network_cost('roads', 40, geom)$$]) query;

SET LOCAL app.fleet = 1;
SELECT matches(plan_of($$SELECT min(id) FROM t WHERE network_cost('roads', geom, 40) < 900
                                                 AND fleet = current_setting('app.fleet')::integer$$),
               'InitPlan.*Subplans Removed: 3', 'partitions are pruned at run time for min()');

-- Changes that this transaction has made.
UPDATE drivers SET geom = spot(5000 + id) WHERE id % 9 = 0;
DELETE FROM drivers WHERE id % 31 = 0;
SELECT same_rows('own writes', $$SELECT id, network_cost('roads', geom, 40) AS cost FROM drivers ORDER BY cost$$);

-- The connection remembers where it last saw each row.
CREATE TEMPORARY TABLE few AS SELECT * FROM drivers WHERE id < 30 ORDER BY id DESC;
SAVEPOINT whole;
TRUNCATE drivers;
INSERT INTO drivers TABLE few;
SELECT difference($$SELECT id, network_cost('roads', geom, 40) AS cost FROM drivers ORDER BY cost$$) IS NULL AS is_same \gset
ROLLBACK TO whole;
SELECT ok(:'is_same', 'rows that are no longer where they were');

-- Plans.
PREPARE nearest(geometry, text, integer) AS
SELECT id FROM drivers WHERE status = $2 ORDER BY network_cost('roads', geom, $1) LIMIT $3;
SET LOCAL plan_cache_mode = force_generic_plan;
SELECT matches(plan_of($$EXECUTE nearest(spot(-1), 'free', 3)$$), 'Nearest by Road.*geom, \$1', 'a generic plan');
SELECT results_eq(format($$EXECUTE nearest(spot(%s), 'free', 7)$$, n), format(
    $$SELECT poi_id::integer FROM knn_network('roads', 'SELECT id, geom FROM drivers WHERE status = ''free''',
                                              spot(%s), 7, direction => 'inbound', algorithm => 'ine')$$, n),
    'a generic plan agrees with ine')
FROM generate_series(-2, -1) n;
SELECT roadknn_register_pois('drivers', matching => '{"status": "busy"}');
SELECT doesnt_match(plan_of($$EXECUTE nearest(spot(-1), 'free', 3)$$), 'Nearest by Road', 'it follows the registration');
SELECT roadknn_register_pois('drivers');

DECLARE scrolling SCROLL CURSOR FOR SELECT id FROM drivers ORDER BY network_cost('roads', 40, geom) LIMIT 20;
MOVE 5 IN scrolling;
SELECT results_eq('FETCH BACKWARD 2 FROM scrolling',
                  $$SELECT poi_id::integer FROM knn_network('roads', 'drivers', 40, 4) WHERE rank > 2 ORDER BY rank DESC$$,
                  'a cursor goes backwards');

SELECT matches(plan_of($$SELECT id FROM drivers WHERE status = 'free' ORDER BY network_cost('roads', 40, geom) LIMIT 5$$,
                       'ANALYZE, COSTS OFF'),
               format('Nearest by Road.*Rows Removed by Filter: %s\n.*Algorithm: (ine|hierarchy)', rank - 5),
               'EXPLAIN ANALYZE shows the algorithm and the rows that were filtered')
FROM (SELECT rank FROM knn_network('roads', 'drivers', 40, NULL) JOIN drivers ON id = poi_id
      WHERE status = 'free' ORDER BY rank OFFSET 4 LIMIT 1) fifth;

SET LOCAL track_functions = 'all';
CREATE FUNCTION cost_calls(query text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    function oid := 'network_cost(text, geometry, geometry)'::regprocedure;
    before bigint := coalesce(pg_stat_get_xact_function_calls(function), 0);
BEGIN
    EXECUTE query;
    RETURN coalesce(pg_stat_get_xact_function_calls(function), 0) - before;
END
$$;
SELECT is(cost_calls(format($$SELECT d.id, network_cost('roads', d.geom, spot(-7)) AS cost FROM %s
                              WHERE d.id %% 50 > 5 ORDER BY cost LIMIT 1$$, tables)),
          0::bigint, 'the cost is not computed again: ' || tables)
FROM unnest(ARRAY['drivers d', 'drivers d JOIN roads USING (id)']) tables;
SELECT is(cost_calls($$SELECT network_cost('roads', geom, spot(-7)) FROM riders$$), 12::bigint, 'calls are counted');

CREATE TABLE crowd AS SELECT n AS id, n % 2000 AS rare, n % 10 AS common, spot(n) AS geom FROM generate_series(1, 8000) n;
ALTER TABLE crowd ADD PRIMARY KEY (id);
CREATE INDEX ON crowd (rare);
CREATE INDEX ON crowd (common);
ANALYZE crowd;
SELECT roadknn_register_pois('crowd');
SELECT matches(plan_of(format($$SELECT id FROM crowd WHERE %s ORDER BY network_cost('roads', geom, 40) LIMIT 3$$, filter)),
               plan, 'the plan for ' || filter)
FROM (VALUES ('common = 1', 'Nearest by Road'), ('rare = 1', 'Sort.*crowd_rare_idx')) cases (filter, plan);
SELECT same_rows('a filter that passes far fewer rows than the planner thinks',
                 $$SELECT id, network_cost('roads', geom, 40) AS cost FROM crowd WHERE id % 700 < 2 ORDER BY cost$$);

-- Sums of 0.1 differ in their last bit with the order of adding. These tests round no cost.
CREATE TABLE tenths AS SELECT id, source, target, 0.1::float8 AS cost, 0.1::float8 AS reverse_cost, geom FROM roads;
CREATE TABLE stops AS SELECT n AS id, n % 225 AS vertex_id FROM generate_series(0, 5000) n;
ALTER TABLE stops ADD PRIMARY KEY (id);
ANALYZE stops;
SELECT roadknn_register_network('tenths'), roadknn_register_pois('stops'), roadknn_warm('tenths');
SELECT same_rows('last digits: ' || rest, replace(
    'SELECT s.id, float8send(COST) AS bits, COST AS cost FROM stops s ' || rest, 'COST', $$network_cost('tenths', vertex_id, 3)$$))
FROM unnest(ARRAY['WHERE COST BETWEEN 0.8 AND 0.95',
                  'WHERE COST <= 1.5 AND COST < 0.8',
                  'WHERE COST < 1.5 AND COST IN (0.6, 0.8, 1, 1.2)',
                  'WHERE COST > 0.6 ORDER BY cost, id',
                  'WHERE (COST, id) > (0.8, 400) ORDER BY cost, id LIMIT 200',
                  'JOIN riders r ON COST = r.id / 10::float8 WHERE COST < 1.5 ORDER BY cost, s.id',
                  'JOIN riders r ON COST >= r.id / 10::float8 AND r.id = 8 WHERE COST < 1.5 ORDER BY cost, s.id']) rest;

CREATE FUNCTION paged_ids() RETURNS SETOF integer LANGUAGE plpgsql SET enable_sort = off SET jit = off AS $$
DECLARE
    last_cost float8 := -1;
    last_id integer := 0;
    page integer[];
BEGIN
    LOOP
        SELECT array_agg(id), max(cost), (array_agg(id ORDER BY cost DESC, id DESC))[1] INTO page, last_cost, last_id
        FROM (SELECT id, network_cost('tenths', vertex_id, 3) AS cost FROM stops
              WHERE (network_cost('tenths', vertex_id, 3), id) > (last_cost, last_id) ORDER BY cost, id LIMIT 1500) p;
        EXIT WHEN page IS NULL;
        RETURN QUERY SELECT unnest(page);
    END LOOP;
END
$$;
SELECT bag_eq('SELECT paged_ids()', $$SELECT id FROM stops WHERE network_cost('tenths', vertex_id, 3) IS NOT NULL$$,
              'pages have each row once');

SELECT * FROM finish();
ROLLBACK;
