CALL roadknn_define(
    $$knn_network(network text, pois text, origin <location>, k integer DEFAULT 1,
                  max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
                  among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8)',
    'roadknn_knn_network',
    'the k POIs that are nearest to an origin by road');

CALL roadknn_define(
    $$roadknn_join_rows(network text, pois text, origins <locations>, k integer, max_cost float8,
                        direction text, among bigint[], algorithm text)$$,
    'TABLE (origin_id bigint, rank integer, poi_id bigint, cost float8)',
    'roadknn_join_rows',
    'the rows of knn_join');

-- A function in FROM has all its rows stored before the first is used. The planner inlines this one,
-- which puts the search in a select list, from where millions of rows can stream.
CALL roadknn_define(
    $$knn_join(network text, pois text, origins <locations>, k integer DEFAULT 1,
               max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
               among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (origin_id bigint, rank integer, poi_id bigint, cost float8)',
    NULL,
    'the k nearest POIs by road for each of many origins',
    body => $$BEGIN ATOMIC
        SELECT (found.one).origin_id, (found.one).rank, (found.one).poi_id, (found.one).cost
        FROM (SELECT roadknn_join_rows(network, pois, origins, k, max_cost, direction, among, algorithm)) found (one);
    END$$);

CALL roadknn_define(
    'roadknn_snap(network text, point <point>)',
    'TABLE (edge_id bigint, fraction float8, distance float8, geom geometry) ROWS 1',
    'roadknn_snap',
    'where a point meets the network, and how many metres away that is');

