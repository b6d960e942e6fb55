CALL roadknn_define(
    $$knn_catchments(network text, pois text, max_cost float8 DEFAULT NULL,
                     direction text DEFAULT 'outbound', among bigint[] DEFAULT NULL)$$,
    'TABLE (poi_id bigint, edge_id bigint, from_fraction float8, to_fraction float8, geom geometry)',
    'roadknn_knn_catchments',
    'every stretch of road, with the POI that is nearest to it');

