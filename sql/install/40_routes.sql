CALL roadknn_define(
    $$knn_paths(network text, pois text, origin <location>, k integer DEFAULT 1,
                max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
                among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8, edges bigint[], geom geometry)',
    'roadknn_knn_paths',
    'the k POIs that are nearest to an origin by road, with the route to each');

CALL roadknn_define(
    $$network_paths(network text, origin <location>, targets <location>,
                    direction text DEFAULT 'outbound', algorithm text DEFAULT 'auto')$$,
    'TABLE (target_id bigint, cost float8, edges bigint[], geom geometry)',
    'roadknn_network_paths',
    'the cheapest route from an origin to one target');

CALL roadknn_define(
    $$network_paths(network text, origin <location>, targets <locations>,
                    direction text DEFAULT 'outbound', algorithm text DEFAULT 'auto')$$,
    'TABLE (target_id bigint, cost float8, edges bigint[], geom geometry)',
    'roadknn_network_paths',
    'the cheapest route from an origin to each of some targets');

CALL roadknn_define(
    'network_cost(network text, origin <location>, target <location>)',
    'float8',
    'roadknn_network_cost',
    'the cost of the cheapest route between two locations, or NULL if there is none');

CALL roadknn_define(
    'network_length(network text, origin <location>, target <location>)',
    'float8',
    'roadknn_network_length',
    'the metres of the cheapest route between two locations, or NULL if there is none');

CALL roadknn_define(
    $$idsj(network text, pois text, origins <locations>, k integer DEFAULT NULL,
           max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
           among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto',
           once_per text DEFAULT 'poi')$$,
    'TABLE (rank integer, origin_id bigint, poi_id bigint, cost float8)',
    'roadknn_idsj',
    'each POI with its nearest origin, or each origin with its nearest POI, cheapest pair first');

