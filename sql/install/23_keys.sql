CREATE OR REPLACE FUNCTION roadknn_id(key text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'roadknn_id_of_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION roadknn_id(text) IS 'the number that stands for a key in arguments and results';

CREATE OR REPLACE FUNCTION roadknn_id(key uuid) RETURNS bigint
    AS 'MODULE_PATHNAME', 'roadknn_id_of_uuid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION roadknn_id(uuid) IS 'the number that stands for a key in arguments and results';

-- The planner inlines this one, so a join on it uses the key's own index.
CREATE OR REPLACE FUNCTION roadknn_id(key bigint) RETURNS bigint
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE RETURN key;
COMMENT ON FUNCTION roadknn_id(bigint) IS 'the number that stands for a key in arguments and results';

-- The changed row's key, if it is a text or a uuid. With it, the row is read again through an index.
ALTER TABLE roadknn_changes ADD COLUMN IF NOT EXISTS key text;

