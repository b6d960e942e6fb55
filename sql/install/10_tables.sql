-- The library reads and writes these three tables itself. The columns of options that came after
-- 0.1.0 are added to the first in 20_registration.sql.

CREATE TABLE roadknn_registrations (
    relation roadknn_relation NOT NULL,
    name text NOT NULL,
    kind text NOT NULL CHECK (kind IN ('network', 'pois', 'turns')),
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

