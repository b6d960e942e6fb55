CALL roadknn_define(
    $$ann_sum(network text, pois text, origins <locations>, k integer DEFAULT 1,
              weights float8[] DEFAULT NULL, max_cost float8 DEFAULT NULL,
              direction text DEFAULT 'outbound', among bigint[] DEFAULT NULL,
              algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8, costs float8[])',
    'roadknn_ann_sum',
    'the k POIs with the least total cost by road for a group');

CALL roadknn_define(
    $$ann_max(network text, pois text, origins <locations>, k integer DEFAULT 1,
              weights float8[] DEFAULT NULL, max_cost float8 DEFAULT NULL,
              direction text DEFAULT 'outbound', among bigint[] DEFAULT NULL,
              algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8, costs float8[])',
    'roadknn_ann_max',
    'the k POIs with the least cost by road for the worst-off member of a group');

CALL roadknn_define(
    $$ann_center(network text, origins <locations>, aggregate text DEFAULT 'sum',
                 weights float8[] DEFAULT NULL, direction text DEFAULT 'outbound',
                 algorithm text DEFAULT 'auto')$$,
    'TABLE (edge_id bigint, fraction float8, cost float8, geom geometry) ROWS 1',
    'roadknn_ann_center',
    'the best place for a group anywhere on the network');

