CREATE OR REPLACE FUNCTION roadknn_avoiding(network text, edges bigint[] DEFAULT NULL, area geometry DEFAULT NULL)
RETURNS text IMMUTABLE PARALLEL SAFE LANGUAGE C AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION roadknn_avoiding(text, bigint[], geometry) IS
    'a network without some edges and those that touch an area, for any argument that takes a network';

