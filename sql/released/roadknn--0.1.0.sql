-- complain if script is sourced in psql, rather than via CREATE EXTENSION
\echo Use "CREATE EXTENSION roadknn" to load this file. \quit

-- Built-in functions are named with their schema: whoever can create objects in ours could otherwise
-- plant a closer match, which would run as the superuser who installs this.

CREATE FUNCTION roadknn_version() RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION roadknn_version IS 'the version of the loaded library';

CREATE TYPE roadknn_edge_location AS (edge_id bigint, fraction float8);
COMMENT ON TYPE roadknn_edge_location IS 'a place along an edge; see roadknn_on_edge';

CREATE FUNCTION roadknn_on_edge(edge_id bigint, fraction float8) RETURNS roadknn_edge_location
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION roadknn_on_edge IS 'the location at a fraction of the way from an edge''s source to its target';

CREATE FUNCTION roadknn_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION roadknn_support IS 'planner support for the queries of roadknn';

-- Defines a query once for each type that can stand where its signature has <location>,
-- <locations> or <point>. The text form also catches literals and parameters that have no type.
-- It is the C function `symbol`, or has the SQL `body`. The last part of this script drops this.
CREATE PROCEDURE roadknn_define(signature text, result text, symbol text, comment text,
                                body text DEFAULT NULL)
LANGUAGE plpgsql AS $$
DECLARE
    placeholder text := substring(signature FROM '<\w+>');
    type text;
BEGIN
    IF placeholder IS NULL THEN
        EXECUTE pg_catalog.format(
            'CREATE OR REPLACE FUNCTION %s RETURNS %s STABLE PARALLEL SAFE COST 100 SUPPORT roadknn_support %s',
            signature, result,
            coalesce(body, pg_catalog.format('LANGUAGE C AS %L, %L', 'MODULE_PATHNAME', symbol)));
        EXECUTE pg_catalog.format('COMMENT ON FUNCTION %s IS %L',
                                  pg_catalog.regexp_replace(signature, ' DEFAULT [^,)]+', '', 'g'), comment);
        RETURN;
    END IF;
    FOREACH type IN ARRAY CASE placeholder
        WHEN '<point>' THEN ARRAY['geometry', 'geography', 'text']
        WHEN '<location>' THEN ARRAY['geometry', 'geography', 'bigint', 'roadknn_edge_location', 'text']
        WHEN '<locations>' THEN ARRAY['geometry[]', 'geography[]', 'bigint[]', 'roadknn_edge_location[]', 'text']
    END LOOP
        CALL roadknn_define(pg_catalog.regexp_replace(signature, placeholder, type), result, symbol, comment, body);
    END LOOP;
END
$$;

-- The library reads and writes these three tables itself, by the position of their columns.

CREATE TABLE roadknn_registrations (
    relation regclass NOT NULL,
    name text NOT NULL,
    kind text NOT NULL CHECK (kind IN ('network', 'pois')),
    token integer NOT NULL CHECK (token > 0),
    id text,
    geom text,
    source text,
    target text,
    cost text,
    reverse_cost text,
    forward_open text,
    backward_open text,
    oneway text,
    vertex_id text,
    edge_id text,
    fraction text,
    lon text,
    lat text,
    directed boolean,
    closed_cost float8,
    matching jsonb,
    snappable jsonb,
    max_snap_distance float8,
    island_size integer,
    srid integer,
    PRIMARY KEY (relation, name)
) USING heap;
COMMENT ON TABLE roadknn_registrations IS 'what is registered; read it through roadknn_sources';

-- As with the system catalogs, anybody may read it. Otherwise only a superuser could run pg_dump.
GRANT SELECT ON roadknn_registrations TO PUBLIC;
SELECT pg_catalog.pg_extension_config_dump('roadknn_registrations',
    'WHERE relation IN (SELECT oid FROM pg_catalog.pg_class WHERE relpersistence <> ''t'')');

CREATE FUNCTION roadknn_registrations_changed() RETURNS trigger AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_registrations_changed IS 'tells all connections that registrations were restored';
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON roadknn_registrations
    FOR EACH ROW EXECUTE FUNCTION roadknn_registrations_changed();
ALTER TABLE roadknn_registrations ENABLE ALWAYS TRIGGER changed;

CREATE TABLE roadknn_changes (
    source bigint,
    xid bigint,
    number bigint,
    id bigint,
    trimmed_from bigint,
    trimmed_to bigint,
    PRIMARY KEY (source, xid, number)
) USING heap;
COMMENT ON TABLE roadknn_changes IS 'the recently changed rows of registered tables';

CREATE TABLE roadknn_orders (
    source bigint PRIMARY KEY,
    vertices bytea NOT NULL
) USING heap;
ALTER TABLE roadknn_orders ALTER vertices SET STORAGE EXTERNAL;
COMMENT ON TABLE roadknn_orders IS 'the contraction order of each registered network';

-- They hold ids from users' tables. Having no policy, they stay shut whatever is granted on them.
ALTER TABLE roadknn_changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE roadknn_orders ENABLE ROW LEVEL SECURITY;

CREATE FUNCTION roadknn_track() RETURNS trigger AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_track IS 'logs the changes to a registered table';

-- Whatever the default privileges: creating a partition copies the trigger, which takes this right.
GRANT EXECUTE ON FUNCTION roadknn_track TO PUBLIC;

CREATE FUNCTION roadknn_register_network(
    edges regclass,
    name text DEFAULT NULL,
    id text DEFAULT NULL,
    source text DEFAULT NULL,
    target text DEFAULT NULL,
    cost text DEFAULT NULL,
    reverse_cost text DEFAULT NULL,
    geom text DEFAULT NULL,
    directed boolean DEFAULT NULL,
    matching jsonb DEFAULT NULL,
    snappable jsonb DEFAULT NULL,
    max_snap_distance float8 DEFAULT NULL,
    island_size integer DEFAULT 50)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_register_network IS 'indexes an edge table in shared memory and keeps it current';

CREATE FUNCTION roadknn_register_pois(
    pois regclass,
    name text DEFAULT NULL,
    id text DEFAULT NULL,
    geom text DEFAULT NULL,
    vertex_id text DEFAULT NULL,
    edge_id text DEFAULT NULL,
    fraction text DEFAULT NULL,
    matching jsonb DEFAULT NULL)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_register_pois IS 'indexes a table of POIs in shared memory and keeps it current';

CREATE FUNCTION roadknn_unregister(name text) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_unregister IS 'removes a registration, its triggers and its cache';

CREATE FUNCTION roadknn_warm(network text, pois text DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_warm IS 'builds now what queries would build later';

CREATE FUNCTION roadknn_last_search(
    OUT algorithm text, OUT settled bigint, OUT queue_operations bigint, OUT queue_peak bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C PARALLEL RESTRICTED;
COMMENT ON FUNCTION roadknn_last_search IS 'the algorithm and the work of this connection''s last search';

CREATE VIEW roadknn_sources WITH (security_barrier) AS
SELECT name, kind, relation, id, source, target, cost, reverse_cost, oneway, geom,
       vertex_id, edge_id, fraction, lon, lat, directed, matching, snappable,
       coalesce(max_snap_distance, CASE WHEN srid IS NOT NULL THEN 5000 END) AS max_snap_distance,
       island_size
FROM roadknn_registrations
WHERE pg_catalog.has_any_column_privilege(relation, 'SELECT');
COMMENT ON VIEW roadknn_sources IS 'the registered networks and POIs, with their columns and options';

CREATE FUNCTION roadknn_cache_parts()
RETURNS TABLE (network text, pois text, part text, bytes bigint, builds bigint, hits bigint, shared boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C PARALLEL RESTRICTED ROWS 20;
COMMENT ON FUNCTION roadknn_cache_parts IS 'the rows of roadknn_cache';

CREATE VIEW roadknn_cache AS SELECT * FROM roadknn_cache_parts();
COMMENT ON VIEW roadknn_cache IS 'what is in the shared cache, and in this connection''s own memory';

GRANT SELECT ON roadknn_sources, roadknn_cache TO PUBLIC;

CREATE FUNCTION roadknn_check(network text, pois text DEFAULT NULL)
RETURNS TABLE (severity text, problem text, count bigint, examples bigint[], hint text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 ROWS 5;
COMMENT ON FUNCTION roadknn_check IS 'what is wrong with a network and its POIs, the worst first';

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

CALL roadknn_define(
    $$knn_paths(network text, pois text, origin <location>, k integer DEFAULT 1,
                max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
                among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto')$$,
    'TABLE (rank integer, poi_id bigint, cost float8, edges bigint[], geom geometry)',
    'roadknn_knn_paths',
    'the k POIs that are nearest to an origin by road, with the route to each');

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
    $$idsj(network text, pois text, origins <locations>, k integer DEFAULT NULL,
           max_cost float8 DEFAULT NULL, direction text DEFAULT 'outbound',
           among bigint[] DEFAULT NULL, algorithm text DEFAULT 'auto',
           once_per text DEFAULT 'poi')$$,
    'TABLE (rank integer, origin_id bigint, poi_id bigint, cost float8)',
    'roadknn_idsj',
    'each POI with its nearest origin, or each origin with its nearest POI, cheapest pair first');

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

CALL roadknn_define(
    $$knn_catchments(network text, pois text, max_cost float8 DEFAULT NULL,
                     direction text DEFAULT 'outbound', among bigint[] DEFAULT NULL)$$,
    'TABLE (poi_id bigint, edge_id bigint, from_fraction float8, to_fraction float8, geom geometry)',
    'roadknn_knn_catchments',
    'every stretch of road, with the POI that is nearest to it');

DROP PROCEDURE roadknn_define;

CREATE FUNCTION roadknn_follow_ddl() RETURNS event_trigger AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_follow_ddl IS 'keeps registrations in step with their tables';

CREATE EVENT TRIGGER roadknn_follow_ddl ON ddl_command_end
    WHEN tag IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE',
                 'REFRESH MATERIALIZED VIEW')
    EXECUTE FUNCTION roadknn_follow_ddl();
ALTER EVENT TRIGGER roadknn_follow_ddl ENABLE ALWAYS;

CREATE EVENT TRIGGER roadknn_follow_drop ON sql_drop EXECUTE FUNCTION roadknn_follow_ddl();
ALTER EVENT TRIGGER roadknn_follow_drop ENABLE ALWAYS;
