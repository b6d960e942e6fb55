CREATE OR REPLACE FUNCTION roadknn_register_network(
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

CREATE OR REPLACE FUNCTION roadknn_register_pois(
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

CREATE OR REPLACE VIEW roadknn_sources WITH (security_barrier) AS
SELECT name, kind, relation::regclass, id, source, target, cost, reverse_cost, oneway, geom,
       vertex_id, edge_id, fraction, lon, lat, directed, matching, snappable,
       coalesce(max_snap_distance, CASE WHEN srid IS NOT NULL THEN 5000 END) AS max_snap_distance,
       island_size
FROM roadknn_registrations
WHERE pg_catalog.has_any_column_privilege(relation, 'SELECT');
COMMENT ON VIEW roadknn_sources IS 'the registered networks and POIs, with their columns and options';

