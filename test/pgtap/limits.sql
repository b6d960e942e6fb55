-- Inputs too large for an algorithm are refused, and auto goes without what would not fit.
BEGIN;
SET client_min_messages = error;
SELECT plan(5);

CREATE TABLE long_road AS
SELECT n AS id, n AS source, n + 1 AS target, 1 AS cost, 1 AS reverse_cost,
       ST_MakeLine(ST_Point(n, 0), ST_Point(n + 1, 0)) AS geom
FROM generate_series(1, 90000) n;
SELECT throws_ok($$SELECT idsj('long_road', 'SELECT id, source AS vertex_id FROM long_road LIMIT 300',
                               'SELECT id, source AS vertex_id FROM long_road', algorithm => 'lbc')$$,
                 '54000', 'more than the limit of 20000000 entries in the queues of lbc',
                 'lbc stops before its queues take all memory');

-- Each row has two vertices of its own.
CREATE FUNCTION on_sticks(count integer, algorithm text) RETURNS text LANGUAGE sql
RETURN format($$SELECT knn_network('SELECT n AS source, -n AS target, 1 AS cost FROM generate_series(1, %s) n',
                                   'SELECT 1 AS id, -1 AS vertex_id', 1, algorithm => %L)$$, count, algorithm);
SELECT throws_ok(on_sticks(1250001, 'gtree'), '54000', 'more than the limit of 2500000 vertices for a partition index');
SELECT throws_ok(on_sticks(4000001, 'swh_landmarks'), '54000', 'more than the limit of 8000000 vertices for landmarks');

-- Their buckets would pass 1 GB. Far from all of them, searches would soon have paid for some.
CREATE TABLE crowd AS SELECT n AS id, 80001 + n % 10000 AS vertex_id FROM generate_series(1, 700000) n;
SELECT roadknn_register_network('long_road'), roadknn_register_pois('crowd') \gset
SELECT is((SELECT sum((found).cost)
           FROM (SELECT roadknn_join_rows('long_road', 'crowd', array_fill(1, ARRAY[9000]), 20, NULL, NULL, NULL, NULL)
                 LIMIT 60) few (found)),
          60 * 80000::float8, 'a crowd of POIs is found');
SELECT is_empty($$SELECT part FROM roadknn_cache WHERE pois = 'crowd' AND part = 'buckets'$$, 'without buckets');

SELECT * FROM finish();
ROLLBACK;
