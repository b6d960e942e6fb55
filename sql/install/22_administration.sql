CREATE OR REPLACE FUNCTION roadknn_unregister(name text) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_unregister IS 'removes a registration, its triggers and its cache';

CREATE OR REPLACE FUNCTION roadknn_warm(network text, pois text DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_warm IS 'builds now what queries would build later';

CREATE OR REPLACE FUNCTION roadknn_last_search(
    OUT algorithm text, OUT settled bigint, OUT queue_operations bigint, OUT queue_peak bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C PARALLEL RESTRICTED;
COMMENT ON FUNCTION roadknn_last_search IS 'the algorithm and the work of this connection''s last search';

CREATE OR REPLACE FUNCTION roadknn_cache_parts()
RETURNS TABLE (network text, pois text, part text, bytes bigint, builds bigint, hits bigint, shared boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C PARALLEL RESTRICTED ROWS 20;
COMMENT ON FUNCTION roadknn_cache_parts IS 'the rows of roadknn_cache';

CREATE OR REPLACE VIEW roadknn_cache AS SELECT * FROM roadknn_cache_parts();
COMMENT ON VIEW roadknn_cache IS 'what is in the shared cache, and in this connection''s own memory';

