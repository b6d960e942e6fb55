CALL roadknn_define(
    $$knn_network(network text, pois text, origin <location>, k integer DEFAULT 1,
                  max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
                  among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8)',
    'roadknn_knn_network',
    'the k POIs that are nearest to an origin by road');

CALL roadknn_define(
    $$knn_join(network text, pois text, origins <locations>, k integer DEFAULT 1,
               max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
               among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (origin_id bigint, rank integer, poi_id bigint, cost float8)',
    'roadknn_knn_join',
    'the k nearest POIs by road for each of many origins');

CALL roadknn_define(
    'roadknn_snap(network text, point <point>)',
    'TABLE (edge_id bigint, fraction float8, distance float8, geom geometry) ROWS 1',
    'roadknn_snap',
    'where a point meets the network, and how many metres away that is');

