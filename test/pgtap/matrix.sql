-- network_matrix, and knn_join where it is a matrix, against pgRouting.
\ir support/streets.sql
SELECT * FROM no_plan();

CREATE TABLE registered AS TABLE clean;
SELECT roadknn_register_network('registered');

CREATE FUNCTION wrong_cells(network text, max_cost float8 DEFAULT NULL) RETURNS bigint
LANGUAGE sql AS $$
    SELECT count(*)
    FROM (SELECT origin_id, poi_id, cost FROM network_matrix(network, 'homes', 'shops', max_cost),
                 unnest(costs) WITH ORDINALITY c (cost, poi_id)) m
    FULL JOIN truth t USING (origin_id, poi_id)
    WHERE NOT coalesce(CASE WHEN t.cost > max_cost THEN m.cost IS NULL AND m.poi_id IS NOT NULL
                            ELSE abs(m.cost - t.cost) < 0.02 END, false)
$$;
SELECT is(wrong_cells('registered'), 0::bigint, 'all 400 costs are the true ones');
SELECT is((SELECT algorithm FROM roadknn_last_search()), 'hierarchy', 'by the hierarchy');
SELECT is(wrong_cells('clean'), 0::bigint, 'and on an unregistered table');
SELECT is(wrong_cells('registered', 500), 0::bigint, 'a cell beyond max_cost is NULL');
SELECT results_eq($$SELECT origin_id FROM network_matrix('clean', 'TABLE homes ORDER BY id DESC', 'shops')$$,
                  'SELECT generate_series(21, 40)::bigint', 'rows come in id order');

-- At 4 m/s everywhere.
CREATE VIEW timed AS SELECT id, source, target, cost / 4 AS cost, reverse_cost / 4 AS reverse_cost, geom FROM clean;
SELECT is((SELECT count(*) FROM network_matrix('timed', 'homes', 'shops', with_lengths => true) m,
                  unnest(costs, lengths) WITH ORDINALITY c (cost, length, poi_id)
           JOIN truth t USING (poi_id)
           WHERE t.origin_id = m.origin_id AND abs(length - t.cost) < 0.02 AND abs(4 * c.cost - t.cost) < 0.02),
          400::bigint, 'lengths are metres, whatever the unit of cost');

-- Under rules and closures, where the fastest route is not the shortest.
CREATE TABLE uneven AS
SELECT id, source, target, cost * pace AS cost, reverse_cost * pace AS reverse_cost, geom
FROM clean, LATERAL (SELECT 2 + sin(id)) p (pace);
CREATE TABLE bans AS SELECT a.id AS from_edge, b.id AS to_edge FROM clean a JOIN clean b ON b.source = a.target
WHERE (a.id + 2 * b.id) % 5 = 0;
SELECT roadknn_register_network('uneven', turns => 'bans', offroad_cost => 3, driving_side => 'right');
CREATE TABLE doors AS SELECT id, ST_Translate(geom, 0.00005, 0.00003) AS geom FROM shops;
SELECT is((SELECT count(*)
           FROM network_matrix(network, 'doors', 'doors', with_lengths => true) m JOIN doors a ON a.id = origin_id,
                unnest(costs, lengths) WITH ORDINALITY c (cost, length, target) JOIN doors b ON b.id = target
           WHERE round(cost::numeric, 4) IS NOT DISTINCT FROM round(network_cost(network, a.geom, b.geom)::numeric, 4)
             AND round(length::numeric, 4) IS NOT DISTINCT FROM round(network_length(network, a.geom, b.geom)::numeric, 4)),
          400::bigint, 'a matrix agrees with network_cost and network_length on ' || description)
FROM (VALUES ('uneven', 'a network with rules'),
             (roadknn_avoiding('uneven', ARRAY(SELECT generate_series(3, 221, 11))::bigint[]), 'one with closures too'))
     v (network, description);

-- 1 -> 2 <-> 3, and 4 <-> 5 apart.
CREATE TABLE tiny (id, source, target, cost, reverse_cost, geom) AS VALUES
    (1, 1, 2, 10, -1, 'LINESTRING(0 0, 100 0)'::geometry), (2, 2, 3, 5, 7, 'LINESTRING(100 0, 100 30, 140 30)'),
    (3, 4, 5, 1, 1, 'LINESTRING(0 500, 10 500)');
SELECT results_eq($$SELECT * FROM network_matrix('tiny', ARRAY[1, NULL, 3], ARRAY[3, 1, NULL, 4, 2], with_lengths => true)$$,
                  $$VALUES (1::bigint, '{15,0,NULL,NULL,10}'::float8[], '{170,0,NULL,NULL,100}'::float8[]),
                           (2, '{NULL,NULL,NULL,NULL,NULL}', '{NULL,NULL,NULL,NULL,NULL}'),
                           (3, '{0,NULL,NULL,NULL,7}', '{0,NULL,NULL,NULL,70}')$$,
                  'every origin keeps its row and every target its column');
SELECT results_eq($$SELECT costs, lengths FROM network_matrix('tiny', ARRAY[roadknn_on_edge(1, 0.5)],
                                                  ARRAY[roadknn_on_edge(1, 0.75), roadknn_on_edge(1, 0.25)])$$,
                  $$VALUES ('{2.5,NULL}'::float8[], NULL::float8[])$$, 'trips inside one edge obey its direction');
SELECT is((SELECT costs FROM network_matrix('tiny', ARRAY['MULTIPOINT(0 0, 140 30)'::geometry],
                                            ARRAY['POINT(100 0)'::geometry, 'MULTIPOINT(0 500, 50 0)'])),
          '{7,5}', 'the cheapest entrances count');
SELECT is((SELECT costs FROM network_matrix('tiny', ARRAY[1], '{}'::bigint[])), '{}', 'no targets give empty arrays');
SELECT is_empty($$SELECT * FROM network_matrix('tiny', '{}'::bigint[], ARRAY[1])$$, 'no origins give no rows');
SELECT throws_like($$SELECT * FROM network_matrix('tiny', ARRAY[1], ARRAY[2, 9])$$, 'target 2 names unknown vertex 9%');
SELECT throws_like($$SELECT * FROM network_matrix('SELECT id, source, target, cost FROM tiny', ARRAY[1], ARRAY[2],
                                                  with_lengths => true)$$, '%no geometry column%');

-- knn_join goes over to a matrix for these. The crossings have no ties.
CREATE TABLE corners AS SELECT id, id AS vertex_id FROM crossings;
CREATE TABLE between_corners AS
SELECT start_vid AS origin_id, end_vid AS poi_id, agg_cost AS cost
FROM pgr_dijkstraCost('TABLE clean', ARRAY(SELECT id FROM corners), ARRAY(SELECT id FROM corners))
UNION ALL SELECT id, id, 0 FROM corners;

CREATE FUNCTION joins_as_matrix(k integer, max_cost float8, direction text, among bigint[]) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    arguments text := format('k => %L, max_cost => %L, direction => %L, among => %L', k, max_cost, direction, among);
BEGIN
    RETURN NEXT set_eq(
        format($q$SELECT origin_id, rank, poi_id, round(cost::numeric, 5)
                  FROM knn_join('registered', 'corners', 'corners', %s)$q$, arguments),
        format($q$SELECT origin_id, rank::integer, poi_id, round(cost::numeric, 5)
                  FROM (SELECT *, row_number() OVER (PARTITION BY origin_id ORDER BY cost, poi_id) AS rank
                        FROM between_corners b (%s, cost)
                        WHERE coalesce(cost <= %L, true) AND coalesce(poi_id = ANY (%L::bigint[]), true)) ranked
                  WHERE coalesce(rank <= %L, true)$q$,
               CASE direction WHEN 'outbound' THEN 'origin_id, poi_id' ELSE 'poi_id, origin_id' END, max_cost, among, k),
        arguments);
END
$$;
SELECT joins_as_matrix(NULL, NULL, 'outbound', NULL);
SELECT joins_as_matrix(40, NULL, 'inbound', NULL);
SELECT joins_as_matrix(NULL, 700, 'outbound', NULL);
SELECT joins_as_matrix(50, NULL, 'outbound', ARRAY(SELECT generate_series(200, 1, -2)));

-- A matrix sweeps over every target, however small k is.
CREATE FUNCTION settled_by(k integer, algorithm text) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*) FROM knn_join('registered', 'corners', 'corners', k, algorithm => algorithm);
    SELECT settled FROM roadknn_last_search();
$$;
SELECT ok(settled_by(40, 'auto') > 121 AND settled_by(40, 'hierarchy') < 121 AND settled_by(10, 'auto') < 121,
          'only auto uses a matrix, and only for a large k');

CREATE FUNCTION estimate(query text) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan' ->> 'Plan Rows';
END
$$;
SELECT is(estimate($$SELECT * FROM network_matrix('tiny', ARRAY[1, 2, 3], ARRAY[1, 2])$$), 3,
          'the planner expects a row for each origin');
SELECT is(estimate($$SELECT * FROM network_isochrones('tiny', ARRAY[1, 2, 3], ARRAY[10, 20])$$), 6,
          'or for each origin and limit');
SELECT is(estimate($$SELECT * FROM network_best_sites('tiny', 'shops', 'homes', 4)$$), 4, 'or for each site');

SELECT * FROM finish();
