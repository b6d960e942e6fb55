-- Like knn_join, network_matrix and network_isochrones are inlined, so that their rows stream.

-- Origins and targets have one type.
DO $do$
DECLARE
    type text;
BEGIN
    FOREACH type IN ARRAY ARRAY['geometry[]', 'geography[]', 'bigint[]', 'roadknn_edge_location[]', 'text'] LOOP
        CALL roadknn_define(
            pg_catalog.format(
                $$roadknn_matrix_rows(network text, origins %1$s, targets %1$s, max_cost float8,
                                      with_lengths boolean)$$, type),
            'TABLE (origin_id bigint, costs float8[], lengths float8[])',
            'roadknn_matrix_rows',
            'the rows of network_matrix');

        CALL roadknn_define(
            pg_catalog.format(
                $$network_matrix(network text, origins %1$s, targets %1$s, max_cost float8 DEFAULT NULL,
                                 with_lengths boolean DEFAULT false)$$, type),
            'TABLE (origin_id bigint, costs float8[], lengths float8[])',
            NULL,
            'the cost by road from each origin to every target',
            body => $$BEGIN ATOMIC
                SELECT (found.one).origin_id, (found.one).costs, (found.one).lengths
                FROM (SELECT roadknn_matrix_rows(network, origins, targets, max_cost, with_lengths)) found (one);
            END$$);
    END LOOP;
END
$do$;

-- The origins are several locations, or just one.
DO $do$
DECLARE
    type text;
BEGIN
    FOREACH type IN ARRAY ARRAY['<locations>', '<location>'] LOOP
        CALL roadknn_define(
            pg_catalog.format(
                $$roadknn_isochrone_rows(network text, origins %s, max_costs float8[], direction text,
                                         width float8)$$, type),
            'TABLE (origin_id bigint, max_cost float8, geom geometry, streets geometry)',
            'roadknn_isochrone_rows',
            'the rows of network_isochrones');

        CALL roadknn_define(
            pg_catalog.format(
                $$network_isochrones(network text, origins %s, max_costs float8[],
                                     direction text DEFAULT 'outbound', width float8 DEFAULT 50)$$, type),
            'TABLE (origin_id bigint, max_cost float8, geom geometry, streets geometry)',
            NULL,
            'the streets within some costs of each origin, and the area that they serve',
            body => $$BEGIN ATOMIC
                SELECT (found.one).origin_id, (found.one).max_cost, (found.one).geom, (found.one).streets
                FROM (SELECT roadknn_isochrone_rows(network, origins, max_costs, direction, width)) found (one);
            END$$);
    END LOOP;
END
$do$;

CALL roadknn_define(
    $$network_best_sites(network text, candidates text, demand text, k integer,
                         objective text DEFAULT 'sum', weight text DEFAULT NULL,
                         max_cost float8 DEFAULT NULL, existing text DEFAULT NULL,
                         direction text DEFAULT 'outbound')$$,
    'TABLE (site_id bigint, demand float8, cost float8)',
    'roadknn_network_best_sites',
    'the k candidates to open, so that the demand is nearest to a site by road');
