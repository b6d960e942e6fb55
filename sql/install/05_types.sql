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

