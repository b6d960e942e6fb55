-- Batches that are reordered, and that spill, on a straight road whose answers are plain arithmetic:
-- a stop every 100 m, and costs in metres.
BEGIN;
SELECT plan(6);
SET work_mem = '1MB';

CREATE TABLE road AS
SELECT n AS id, ST_MakeLine(ST_Point(100 * n, 0), ST_Point(100 * n + 100, 0)) AS geom
FROM generate_series(0, 99) n;
CREATE TABLE stops AS SELECT n AS id, ST_Point(100 * n, 0) AS geom FROM generate_series(0, 100) n;

-- Ids come in descending order, and the two entrances of an id are far apart in the table.
CREATE TABLE homes AS
SELECT 150000 - n % 150000 AS id, x, ST_Point(x, n % 50) AS geom
FROM generate_series(0, 299999) n, LATERAL (SELECT n::bigint * 7919 % 9973 AS x) place;

CREATE VIEW expected AS SELECT id, min(least(x % 100, 100 - x % 100)) AS cost FROM homes GROUP BY id;

SELECT is_empty($$SELECT * FROM knn_join('road', 'stops', 'homes') j FULL JOIN expected e ON e.id = j.origin_id
                  WHERE (abs(j.cost - e.cost) < 1e-9 AND j.rank = 1) IS NOT TRUE$$,
                'a batch of more than one chunk has each origin at its nearer entrance');
SELECT is((SELECT count(*) FROM knn_join('road', 'stops', 'homes')), 150000::bigint, 'and has each once');
SELECT set_eq($$SELECT origin_id, round(cost)::bigint FROM knn_join('road', 'stops', 'SELECT * FROM homes WHERE id <= 2000')$$,
              'SELECT * FROM expected WHERE id <= 2000', 'so does a batch of one chunk');
SELECT is((SELECT count(*) FROM (SELECT knn_join('road', 'stops', 'homes') LIMIT 3) few), 3::bigint,
          'a batch on disk can be left half read');
SELECT is_empty($$SELECT * FROM knn_join('road', 'stops', 'TABLE homes LIMIT 0')$$, 'no origins give no rows');

CREATE FUNCTION estimate(query text) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan' ->> 'Plan Rows';
END
$$;
SELECT is(estimate($$SELECT * FROM knn_join('road', 'stops', ARRAY[1, 2, 3], k => 4)$$), 12,
          'the planner expects k rows for each origin');

SELECT * FROM finish();
ROLLBACK;
