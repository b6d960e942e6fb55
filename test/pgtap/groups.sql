-- ann_sum, ann_max and ann_center: hand-worked answers, pgRouting on a grid, and every refusal.
BEGIN;
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS pgrouting;
SELECT no_plan();

--   1 --10-- 2 --20-- 3 --10--> 4        8 --5-- 9        (3 to 4 is one-way)
CREATE TABLE road AS
SELECT id, source, target, cost::float8, reverse_cost::float8,
       ST_MakeLine(ST_Point(x1, 0, 32632), ST_Point(x2, 0, 32632)) AS geom
FROM (VALUES (12, 1, 2, 10, 10, 0, 10), (23, 2, 3, 20, 20, 10, 30), (34, 3, 4, 10, -1, 30, 40),
             (89, 8, 9, 5, 5, 100, 105)) v (id, source, target, cost, reverse_cost, x1, x2);

-- Shop 5 has two doors.
CREATE TABLE shop (id bigint, vertex_id bigint, edge_id bigint, fraction float8);
INSERT INTO shop VALUES (1, 1, NULL, NULL), (2, NULL, 23, 0.25), (4, 4, NULL, NULL),
                        (5, NULL, 12, 0.5), (5, NULL, 23, 0.75);
CREATE TABLE person (id integer, vertex_id integer);
INSERT INTO person VALUES (20, 3), (10, 1);

CREATE VIEW algorithms AS SELECT unnest('{auto,ier,ier_hiti,ier_materialized,ta,ce,hierarchy}'::text[]) AS algorithm;

-- One test for each algorithm, which stands for %L in the query.
CREATE FUNCTION all_give(query text, expected text, name text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    each text;
    got text;
BEGIN
    FOR each IN TABLE algorithms LOOP
        EXECUTE format('SELECT string_agg(translate(r::text, ''"'', ''''), '' '') FROM (%s) r',
                       format(query, each)) INTO got;
        RETURN NEXT is(got, expected, name || ', by ' || each);
    END LOOP;
END
$$;

SELECT all_give($$SELECT * FROM ann_sum('road', 'shop', ARRAY[1, 3], NULL, algorithm => %L)$$,
    '(1,5,10,{5,5}) (2,1,30,{0,30}) (3,2,30,{15,15}) (4,4,50,{40,10})',
    'each member takes their own door, and ties go by id');
SELECT all_give($$SELECT * FROM ann_max('road', 'shop', ARRAY[1, 3], 3, algorithm => %L)$$,
    '(1,5,5,{5,5}) (2,2,15,{15,15}) (3,1,30,{0,30})', 'the worst cost');
SELECT all_give($$SELECT * FROM ann_sum('road', 'shop', 'person', 2, '{0,2}', algorithm => %L)$$,
    '(1,5,10,{5,5}) (2,4,20,{40,10})', 'weights and costs are in id order');
SELECT all_give($$SELECT poi_id FROM ann_sum('road', 'shop', ARRAY[1, 3], NULL, max_cost => 30,
                                             among => '{2,4,77}', algorithm => %L)$$,
    '(2)', 'among, and max_cost itself is included');
SELECT all_give($$SELECT * FROM ann_max('road', 'shop', ARRAY[1, 4], 2, direction => 'inbound',
                                        algorithm => %L)$$,
    '(1,5,15,{5,15}) (2,2,25,{15,25})', 'inbound');
SELECT all_give($$SELECT * FROM ann_sum('road', 'shop', ARRAY[1, 4], NULL, '{1,0}', algorithm => %L)$$,
    '(1,4,40,{40,0})', 'a member of no weight must still get there');
SELECT all_give($$SELECT * FROM ann_sum('road', 'shop', ARRAY[roadknn_on_edge(23, 0.125),
                                        roadknn_on_edge(23, 0.375)], algorithm => %L)$$,
    '(1,2,5,{2.5,2.5})', 'members on the edge of the POI');
SELECT all_give($$SELECT poi_id, round(cost) FROM ann_max('road', 'shop',
                      ARRAY[ST_Point(14, 3), ST_Point(17, -2)], algorithm => %L)$$,
    '(2,2)', 'points are snapped');
SELECT all_give($$SELECT * FROM ann_sum('road', 'shop', ARRAY[1, 8], algorithm => %L)$$,
    NULL, 'a member who reaches nothing');

SELECT all_give($$SELECT edge_id, fraction, cost, ST_AsEWKT(geom)
                  FROM ann_center('road', ARRAY[1, 3], 'max', algorithm => %L)$$,
    '(23,0.25,15,SRID=32632;POINT(15 0))', 'the centre is inside an edge');
SELECT all_give($$SELECT edge_id, fraction, cost
                  FROM ann_center('road', ARRAY[1, 3], 'max', '{3,1}', algorithm => %L)$$,
    '(12,0.75,22.5)', 'a weight pulls the centre');
SELECT all_give($$SELECT edge_id, fraction, cost FROM ann_center('road', ARRAY[1, 2, 3], algorithm => %L)$$,
    '(12,1,30)', 'a junction is given on its first edge');
SELECT all_give($$SELECT edge_id, fraction, cost FROM ann_center('road', ARRAY[3, 4], 'max', algorithm => %L)$$,
    '(34,1,10)', 'nobody goes back up a one-way street');
SELECT all_give($$SELECT edge_id, fraction, cost
                  FROM ann_center('road', ARRAY[3, 4], 'max', direction => 'inbound', algorithm => %L)$$,
    '(23,1,10)', 'a depot stands upstream');
SELECT all_give($$SELECT * FROM ann_center('road', ARRAY[1, 8], algorithm => %L)$$,
    NULL, 'no centre between two islands');

-- The second line crosses the first at 40, which cuts that row in two.
CREATE TABLE lines AS
SELECT id, ST_GeomFromText(wkt, 32632) AS geom
FROM (VALUES (7, 'LINESTRING(0 0, 40 0, 160 0)'), (8, 'LINESTRING(40 -40, 40 0, 40 40)')) v (id, wkt);
SELECT all_give($$SELECT edge_id, round(fraction::numeric, 6), round(cost)
                  FROM ann_center('lines', ARRAY[ST_Point(0, 0), ST_Point(160, 0)], 'max', algorithm => %L)$$,
    '(7,0.500000,80)', 'the fraction is of the whole row');

CREATE VIEW bare AS SELECT source, target, cost, reverse_cost FROM road;
SELECT results_eq(
    $$SELECT c.* FROM unnest('{auto,ta,ce,hierarchy}'::text[]) name,
                      ann_center('bare', ARRAY[1, 3], 'max', algorithm => name) c
      GROUP BY 1, 2, 3, 4$$,
    $$VALUES (NULL::bigint, 0.25::float8, 15::float8, NULL::geometry)$$,
    'without ids and coordinates');
SELECT throws_like($$SELECT ann_center('bare', ARRAY[1, 3], algorithm => 'ier')$$,
    '%"ier" needs coordinates%', 'ier says why it cannot run');

SELECT is_empty($$SELECT ann_sum('road', 'shop', ARRAY[1, 3], 0)$$, 'k => 0');
SELECT is_empty($$SELECT ann_sum('road', 'shop', ARRAY[1, 3], among => '{}')$$, 'among nothing');
SELECT is_empty($$SELECT ann_max('road', 'shop', '{}'::bigint[])$$, 'an empty group');
SELECT is_empty($$SELECT ann_center('road', NULL::geometry[])$$, 'no group');
SELECT results_eq(
    $$SELECT poi_id FROM (VALUES (1, '{1}'::bigint[]), (2, '{4}'), (3, NULL), (4, '{2}')) v (n, ids),
                         ann_sum('road', 'shop', ARRAY[1, 3], among => ids) ORDER BY n$$,
    '{1,4,5,2}'::bigint[], 'among may change from call to call');
SELECT count(*) AS found FROM ann_sum('road', 'shop', ARRAY[1, 3], algorithm => 'ta') \gset
SELECT is((roadknn_last_search()).algorithm, 'ta', 'roadknn_last_search names the algorithm');

SELECT throws_ok(format($$SELECT * FROM ann_sum('road', 'shop', %s)$$, arguments), state, message, message)
FROM (VALUES
    ($$'person', weights => '{1,-1}'$$, '22023', 'the weight of group member 20 is negative'),
    ($$ARRAY[1, 3], weights => '{NaN,1}'$$, '22023', 'the weight of group member 1 is not finite'),
    ($$ARRAY[1, 3], weights => '{1,Infinity}'$$, '22023', 'the weight of group member 2 is not finite'),
    ($$ARRAY[1, 3], weights => '{1,NULL}'$$, '22004', 'the weight of group member 2 is NULL'),
    ($$ARRAY[1, 3], weights => '{1e308,1}'$$, '22023',
     'the weight of group member 1 is so large that costs could overflow'),
    ($$'person', weights => '{1}'$$, '22023', 'group member 20 has no weight'),
    ($$ARRAY[1, 3], weights => '{1,1,1}'$$, '22023', 'weight 3 belongs to no group member'),
    ($$ARRAY[1, NULL]$$, '22004', 'group member 2 is NULL or empty'),
    ($$ARRAY['POINT EMPTY'::geometry]$$, '22004', 'group member 1 is NULL or empty'),
    ($$ARRAY[1, 77]$$, '22023', 'group member 2 names unknown vertex 77 of network "road"'),
    ($$ARRAY[ST_Point(1, 0), ST_Point(9e4, 0)]$$, '22023', 'group member 2 is off network "road"'),
    ($$ARRAY['MULTIPOINT(1 0, 9 0)'::geometry]$$, '22023', 'group member 1 is in more than one place'),
    ($$array_fill(1, '{1001}')$$, '54000', 'more than the limit of 1000 members in a group'),
    ($$ARRAY[1], algorithm => 'ine'$$, '22023', 'unknown algorithm "ine"')
) v (arguments, state, message);
SELECT throws_ok($$SELECT ann_center('road', ARRAY[1], 'min')$$, '22023', 'unknown aggregate "min"',
    'an unknown aggregate');
SELECT throws_ok($$SELECT ann_center('road', ARRAY[1, 3], weights => '{1,-1}')$$, '22023',
    'the weight of group member 2 is negative', 'the centre checks weights too');

-- A registered grid of 20 by 20 with whole costs, where every seventh street is one-way. pgRouting
-- has no row from a vertex to itself, so members and POIs stand apart.
CREATE TABLE grid AS
SELECT 2 * v + down AS id, v AS source, w AS target, (10 + v * 7919 % 13)::float8 AS cost,
       (CASE WHEN (v + down) % 7 = 0 THEN -1 ELSE 10 + w * 104729 % 17 END)::float8 AS reverse_cost,
       ST_MakeLine(ST_Point(v % 20, v / 20, 32632), ST_Point(w % 20, w / 20, 32632)) AS geom
FROM generate_series(0, 399) v, generate_series(0, 1) down, LATERAL (SELECT v + 1 + 19 * down) n (w)
WHERE w < 400 AND (down = 1 OR v % 20 < 19);
CREATE TABLE cafe AS SELECT v AS id, v AS vertex_id FROM generate_series(0, 399, 9) v;
CREATE TABLE team AS SELECT v AS id, v AS vertex_id, 1 + v % 3 * 0.5 AS weight
FROM unnest('{43,67,130,151,222,305}'::integer[]) v;
SELECT roadknn_register_network('grid'), roadknn_register_pois('cafe') \gset

CREATE TABLE trips AS
SELECT 'outbound' AS direction, start_vid AS member, end_vid AS poi_id, agg_cost
FROM pgr_dijkstraCost('TABLE grid', ARRAY(SELECT id FROM team), ARRAY(SELECT id FROM cafe))
UNION ALL
SELECT 'inbound', end_vid, start_vid, agg_cost
FROM pgr_dijkstraCost('TABLE grid', ARRAY(SELECT id FROM cafe), ARRAY(SELECT id FROM team));

CREATE FUNCTION settled_by(query text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE query;
    RETURN (SELECT settled FROM roadknn_last_search());
END $$;

SELECT ok(2 * first < whole, format('%s settles %s for one row of %s', algorithm, first, whole))
FROM unnest('{auto,ier,ta,ce,hierarchy}'::text[]) algorithm,
     format($$SELECT ann_max('grid', 'cafe', ARRAY[130, 151], NULL, algorithm => %L)$$, algorithm) query,
     settled_by(query || ' LIMIT 1') first, settled_by(query) whole;

SELECT throws_like(
    $$SELECT * FROM ann_sum('SELECT ST_MakeLine(ST_Point(n, 0), ST_Point(n + 1, 0)) AS geom,
                                    n AS source, n + 1 AS target FROM generate_series(0, 7999) n',
                            'SELECT 1 AS id, 1 AS vertex_id', ARRAY[2], algorithm => 'ier_materialized')$$,
    '%which is 8000 vertices: the costs between its 8001 vertices would take 512 MB',
    'ier_materialized says what it would take');

SELECT results_eq(
    format($$SELECT poi_id, cost, costs
             FROM ann_%s('grid', 'cafe', 'team', 10, ARRAY(SELECT weight FROM team ORDER BY id),
                         direction => %L, algorithm => %L)$$, aggregate, direction, algorithm),
    format($$SELECT poi_id, %s(weight * agg_cost), array_agg(agg_cost ORDER BY id)
             FROM trips JOIN team ON id = member WHERE direction = %L
             GROUP BY poi_id HAVING count(*) = 6 ORDER BY 2, 1 LIMIT 10$$, aggregate, direction),
    format('ann_%s agrees with pgRouting, %s, by %s', aggregate, direction, algorithm))
FROM unnest('{sum,max}'::text[]) aggregate, unnest('{outbound,inbound}'::text[]) direction, algorithms;

SELECT results_eq(
    $$SELECT id, rank, poi_id, cost FROM team, ann_max('grid', 'cafe', ARRAY[id], 5) ORDER BY 1, 2$$,
    $$SELECT id, rank, poi_id, cost FROM team, knn_network('grid', 'cafe', id, 5) ORDER BY 1, 2$$,
    'a group of one is knn_network');
SELECT results_eq(
    $$SELECT poi_id, cost, cardinality(costs) FROM ann_sum('grid', 'cafe', array_fill(43, '{1000}'))$$,
    $$SELECT poi_id, 1000 * agg_cost, 1000 FROM trips WHERE member = 43 AND direction = 'outbound'
      ORDER BY 2, 1 LIMIT 1$$,
    'a group of a thousand');

DELETE FROM cafe WHERE id <> 9;
SELECT results_eq($$SELECT poi_id FROM ann_sum('grid', 'cafe', 'team', 3)$$, ARRAY[9::bigint],
    'a change to the POIs is seen');

SELECT * FROM finish();
ROLLBACK;
