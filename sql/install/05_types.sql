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

