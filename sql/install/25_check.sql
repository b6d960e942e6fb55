CREATE OR REPLACE FUNCTION roadknn_check(network text, pois text DEFAULT NULL)
RETURNS TABLE (severity text, problem text, count bigint, examples bigint[], hint text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 ROWS 5 SUPPORT roadknn_support;
COMMENT ON FUNCTION roadknn_check IS 'what is wrong with a network and its POIs, the worst first';

