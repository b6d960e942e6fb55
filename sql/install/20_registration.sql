-- Each column and argument here is a row of src/pg/source/options.def, which finds it by name. Add
-- new ones at the end of each list: callers pass arguments by position, and views read the view.

ALTER TABLE roadknn_registrations
    ADD COLUMN IF NOT EXISTS turns roadknn_relation,
    ADD COLUMN IF NOT EXISTS u_turn_cost float8,
    ADD COLUMN IF NOT EXISTS local_only text,
    ADD COLUMN IF NOT EXISTS driving_side text CHECK (driving_side IN ('left', 'right')),
    ADD COLUMN IF NOT EXISTS offroad_cost float8,
    ADD COLUMN IF NOT EXISTS delay text,
    ADD COLUMN IF NOT EXISTS side text,
    ADD COLUMN IF NOT EXISTS path text,
    ADD COLUMN IF NOT EXISTS from_edge text,
    ADD COLUMN IF NOT EXISTS to_edge text,
    ADD COLUMN IF NOT EXISTS via_vertex text,
    ADD COLUMN IF NOT EXISTS source_level text,
    ADD COLUMN IF NOT EXISTS target_level text,
    ADD COLUMN IF NOT EXISTS speed text,
    ADD COLUMN IF NOT EXISTS junction text,
    ADD COLUMN IF NOT EXISTS highway text,
    ADD COLUMN IF NOT EXISTS route text,
    ADD COLUMN IF NOT EXISTS closes_above boolean,
    ADD COLUMN IF NOT EXISTS oneway_values jsonb,
    ADD COLUMN IF NOT EXISTS has_two_way_rows boolean,
    ADD COLUMN IF NOT EXISTS use_z boolean,
    ADD COLUMN IF NOT EXISTS tolerance float8,
    ADD COLUMN IF NOT EXISTS default_speed float8,
    ADD COLUMN IF NOT EXISTS entrances text CHECK (entrances IN ('inside', 'boundary')),
    ADD COLUMN IF NOT EXISTS ignores_directions boolean,
    ADD COLUMN IF NOT EXISTS ignores_levels boolean,
    ADD COLUMN IF NOT EXISTS id_is_named boolean;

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
    island_size integer DEFAULT 50,
    turns regclass DEFAULT NULL,
    u_turn_cost float8 DEFAULT NULL,
    local_only text DEFAULT NULL,
    driving_side text DEFAULT NULL,
    offroad_cost float8 DEFAULT 0,
    oneway text DEFAULT NULL,
    oneway_values jsonb DEFAULT NULL,
    source_level text DEFAULT NULL,
    target_level text DEFAULT NULL,
    use_z boolean DEFAULT false,
    tolerance float8 DEFAULT 0,
    speed text DEFAULT NULL,
    default_speed float8 DEFAULT NULL,
    closed_cost float8 DEFAULT NULL)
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
    matching jsonb DEFAULT NULL,
    delay text DEFAULT NULL,
    entrances text DEFAULT 'inside',
    side text DEFAULT NULL)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_register_pois IS 'indexes a table of POIs in shared memory and keeps it current';

CREATE OR REPLACE VIEW roadknn_sources WITH (security_barrier) AS
SELECT name, kind, relation::regclass, id, source, target, cost, reverse_cost, oneway, geom,
       vertex_id, edge_id, fraction, lon, lat, directed, matching, snappable,
       coalesce(max_snap_distance, CASE WHEN srid IS NOT NULL THEN 5000 END) AS max_snap_distance,
       island_size,
       turns::regclass AS turns,
       CASE WHEN kind = 'network'
            THEN coalesce(u_turn_cost, CASE WHEN turns IS NULL THEN 0 ELSE 'Infinity'::float8 END)
       END AS u_turn_cost,
       local_only, driving_side,
       CASE WHEN kind = 'network' THEN coalesce(offroad_cost, 0) END AS offroad_cost,
       delay, side, oneway_values, source_level, target_level,
       CASE WHEN kind = 'network' THEN coalesce(use_z, false) END AS use_z,
       CASE WHEN kind = 'network' THEN coalesce(tolerance, 0) END AS tolerance,
       speed, default_speed, closed_cost,
       CASE WHEN kind = 'pois' THEN coalesce(entrances, 'inside') END AS entrances
FROM roadknn_registrations
WHERE kind <> 'turns' AND pg_catalog.has_any_column_privilege(relation, 'SELECT');
COMMENT ON VIEW roadknn_sources IS 'the registered networks and POIs, with their columns and options';

