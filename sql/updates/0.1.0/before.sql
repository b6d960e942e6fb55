-- From 0.1.0: what has to happen before the functions and views are defined anew.

-- These two gain arguments, which CREATE OR REPLACE cannot do. after.sql finishes the exchange.
ALTER FUNCTION roadknn_register_network(regclass, text, text, text, text, text, text, text, boolean,
                                        jsonb, jsonb, float8, integer)
    RENAME TO roadknn_register_network_0_1;
ALTER FUNCTION roadknn_register_pois(regclass, text, text, text, text, text, text, jsonb)
    RENAME TO roadknn_register_pois_0_1;

-- A table's OID, shown as its name like a regclass. But a table that does not exist is read as 0
-- and is no error, so a dump that left out one table still restores the other registrations.
CREATE TYPE roadknn_relation;
CREATE FUNCTION roadknn_relation_in(cstring) RETURNS roadknn_relation
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION roadknn_relation_out(roadknn_relation) RETURNS cstring
    AS 'regclassout' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION roadknn_relation_recv(internal) RETURNS roadknn_relation
    AS 'regclassrecv' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION roadknn_relation_send(roadknn_relation) RETURNS bytea
    AS 'regclasssend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
CREATE TYPE roadknn_relation (
    INPUT = roadknn_relation_in, OUTPUT = roadknn_relation_out,
    RECEIVE = roadknn_relation_recv, SEND = roadknn_relation_send, LIKE = pg_catalog.oid, CATEGORY = 'N');
CREATE CAST (roadknn_relation AS pg_catalog.oid) WITHOUT FUNCTION AS IMPLICIT;
CREATE CAST (roadknn_relation AS pg_catalog.regclass) WITHOUT FUNCTION AS IMPLICIT;
CREATE CAST (pg_catalog.regclass AS roadknn_relation) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON TYPE roadknn_relation IS 'a table in roadknn_registrations';
COMMENT ON FUNCTION roadknn_relation_in IS 'I/O';
COMMENT ON FUNCTION roadknn_relation_out IS 'I/O';
COMMENT ON FUNCTION roadknn_relation_recv IS 'I/O';
COMMENT ON FUNCTION roadknn_relation_send IS 'I/O';

-- A column that a view reads cannot change its type, and users' views may depend on roadknn_sources.
-- So that view does without the column until it is defined again below.
CREATE OR REPLACE VIEW roadknn_sources AS
SELECT name, kind, NULL::regclass AS relation, id, source, target, cost, reverse_cost, oneway, geom,
       vertex_id, edge_id, fraction, lon, lat, directed, matching, snappable, max_snap_distance, island_size
FROM roadknn_registrations WHERE false;
ALTER TABLE roadknn_registrations ALTER relation TYPE roadknn_relation;

ALTER TABLE roadknn_registrations
    DROP CONSTRAINT roadknn_registrations_kind_check,
    ADD CONSTRAINT roadknn_registrations_kind_check CHECK (kind IN ('network', 'pois', 'turns'));

