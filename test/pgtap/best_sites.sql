-- network_best_sites, against trying every choice on pgRouting's costs.
\ir support/streets.sql
SELECT * FROM no_plan();

ALTER TABLE homes ADD "People" numeric;
UPDATE homes SET "People" = id * 7 % 10;
CREATE VIEW lots AS SELECT * FROM shops WHERE id <= 12;
CREATE VIEW stores AS SELECT * FROM shops WHERE id = 20;

-- For every three lots and each home, the nearest of those and the store.
CREATE TABLE choices AS
SELECT sites, h.id AS home, "People"::float8 AS weight, nearest.*
FROM lots a JOIN lots b ON b.id > a.id JOIN lots c ON c.id > b.id,
     LATERAL (SELECT ARRAY[a.id, b.id, c.id]::bigint[]) s (sites), homes h,
     LATERAL (SELECT poi_id AS site, cost FROM truth WHERE origin_id = h.id AND poi_id = ANY (sites || 20::bigint)
              ORDER BY cost LIMIT 1) nearest
WHERE "People" > 0;

CREATE FUNCTION is_best(objective text, max_cost float8) RETURNS text LANGUAGE sql AS $$
    WITH served AS (SELECT * FROM choices WHERE cost <= coalesce(max_cost, 'Infinity')),
    best AS (SELECT sites FROM served GROUP BY sites
             ORDER BY sum(weight) DESC, CASE objective WHEN 'max' THEN max(cost) END, sum(weight * cost) LIMIT 1),
    expected AS (SELECT site AS site_id, sum(weight) AS demand,
                        CASE objective WHEN 'max' THEN max(cost) ELSE sum(weight * cost) END AS cost
                 FROM served JOIN best USING (sites) WHERE site <> 20 GROUP BY site)
    SELECT ok(count(*) = 3 AND every(coalesce(f.demand = e.demand AND abs(f.cost - e.cost) < 1, false)),
              format('%s within %s', objective, coalesce(max_cost, 'Infinity')))
    FROM network_best_sites('clean', 'lots', 'homes', 3, objective, 'People', max_cost, 'stores') f
    FULL JOIN expected e USING (site_id)
$$;
SELECT is_best(objective, max_cost)
FROM (VALUES ('sum', NULL), ('max', NULL), ('coverage', 250), ('sum', 400), ('max', 400)) v (objective, max_cost);

SELECT results_eq($$SELECT site_id, demand, round(cost) FROM network_best_sites(roadknn_avoiding('clean', '{100,101,123,125}'), 'lots', 'homes', 3)$$,
                  $$SELECT site_id, demand, round(cost)
                    FROM network_best_sites('SELECT * FROM clean WHERE id NOT IN (100, 101, 123, 125)', 'lots', 'homes', 3)$$,
                  'avoided streets are as if they were not in the table');

-- 1 -> 2 -> 3 <-> 4, and 5 <-> 6 apart.
CREATE TABLE tiny (id, source, target, cost, reverse_cost) AS VALUES
    (1, 1, 2, 10, -1), (2, 2, 3, 10, -1), (3, 3, 4, 1, 1), (4, 5, 6, 1000, 1000);
CREATE TABLE points (id, vertex_id, w) AS VALUES (1, 1, 1.0), (2, 2, 1), (3, 3, 50), (4, 4, 40), (5, 5, 0.001);

CREATE FUNCTION sites(arguments text, demand text DEFAULT 'points') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format($q$SELECT string_agg(s::text, ' ') FROM network_best_sites('tiny', 'points', %L, %s) s$q$,
                   demand, arguments) INTO result;
    RETURN result;
END
$$;
SELECT is(sites($$1, weight => 'w'$$), '(3,92,70)', 'outbound, the demand travels');
SELECT is(sites($$1, weight => 'w', direction => 'inbound'$$), '(1,92,1850)', 'inbound, the site does');
SELECT is(sites($$2, weight => 'W'$$, 'TABLE points'), '(3,92,70) (5,0.001,0)', 'serving demand comes before saving cost');
SELECT is(sites('1'), '(3,4,31)', 'without a column, each point weighs 1');
SELECT is(sites('99'), '(1,1,0) (2,1,0) (3,1,0) (4,1,0) (5,1,0)', 'a k above the candidates opens them all');
SELECT is(sites('NULL'), sites('99'), 'and so does NULL');
SELECT is(sites('0'), NULL, 'a k of 0 opens none');
SELECT is(sites('1', 'TABLE points LIMIT 0'), '(1,0,0)', 'with no demand, a site serves nothing');
SELECT is(sites($$1, existing => 'points'$$), '(1,0,0)', 'an existing site keeps the demand that is as near to a new one');
SELECT is(sites($$1, weight => 'w'$$, 'SELECT 1 AS id, v AS vertex_id, 5 AS w FROM unnest(ARRAY[2, 6]) v'), '(2,5,0)',
          'the entrances of one place have its weight once');

SELECT is((SELECT array_agg(site_id) FROM network_best_sites(
               format('SELECT id, source, target, cost * %1$s AS cost, reverse_cost * %1$s AS reverse_cost FROM tiny', unit),
               'points', 'points', 3, objective, 'w')),
          CASE objective WHEN 'sum' THEN '{3,4,5}' ELSE '{1,3,5}' END::bigint[], format('%s in units of %s', objective, unit))
FROM unnest('{1e-300,1e-50,1,1e50,1e280}'::float8[]) unit, unnest('{sum,max}'::text[]) objective;
CREATE VIEW blocked AS SELECT id, source, target, CASE id WHEN 1 THEN 1e99 ELSE cost END AS cost, reverse_cost FROM tiny;
SELECT throws_like($$SELECT * FROM network_best_sites('blocked', 'points', 'points', 1)$$, 'costs from % to 1e+99 differ too much%');
SELECT is(site_id, 3::bigint, 'which max_cost puts right') FROM network_best_sites('blocked', 'points', 'points', 1, max_cost => 1e6);
SELECT throws_like($$SELECT sites('1, weight => ''w''', 'SELECT id, vertex_id, 1e308 AS w FROM points')$$, '%out of range for type float8');
SELECT throws_like(format($$SELECT sites('1, weight => ''wait''', %L)$$, demand), 'column "wait" of % does not exist')
FROM unnest('{points,TABLE points,TABLE points LIMIT 0}'::text[]) demand;
SELECT throws_like(format($$SELECT sites('1, weight => ''w''', 'SELECT 7 AS id, 1 AS vertex_id, %s AS w')$$, weight), message)
FROM (VALUES ('NULL::int', 'the weight of id 7 of % is NULL'), ('-2', 'the weight of id 7 of % is -2'),
             ($$''NaN''::float8$$, '%is NaN'), ($$''Infinity''::numeric$$, '%is Infinity'),
             ('true', '%has type boolean, but weight must be a number'),
             ('generate_series(1, 2)', 'demand point 7 has more than one weight')) v (weight, message);
SELECT throws_like($$SELECT sites('1, weight => ''w''', 'SELECT ''old town'' AS id, 1 AS vertex_id, generate_series(1, 2) AS w')$$,
                   'demand point %old town% has more than one weight');
SELECT throws_like($$SELECT sites('1, weight => ''w; --''')$$, 'column "w; --" of % does not exist');
SELECT throws_like($$SELECT sites('1, ''median''')$$, 'unknown objective "median"');
SELECT throws_like($$SELECT sites('1, ''coverage''')$$, '%needs a max_cost');
SELECT throws_like($$SELECT sites('-1')$$, 'k must not be negative%');
SELECT throws_like($$SELECT sites('1', NULL)$$, 'demand must not be NULL');
SELECT throws_ok($$SELECT sites('1', 'SELECT generate_series(1, 2000000000) AS id, 1 AS vertex_id')$$, '54000',
                 'more than the limit of 1000000 demand points');
CREATE VIEW crowd AS SELECT generate_series(1, 15000) AS id, 1 AS vertex_id;
SELECT throws_ok($$SELECT * FROM network_best_sites('tiny', 'crowd', 'crowd', 2)$$, '54000',
                 '15000 candidates and 15000 demand points are more than the limit of 200000000 pairs');

CREATE ROLE planner;
GRANT SELECT ON tiny TO planner;
GRANT SELECT (id, vertex_id) ON points TO planner;
SET ROLE planner;
SELECT throws_ok($$SELECT sites('1, weight => ''w''')$$, '42501', NULL, 'the weights need the right to read them');
RESET ROLE;
DROP OWNED BY planner;
DROP ROLE planner;

SELECT * FROM finish();
