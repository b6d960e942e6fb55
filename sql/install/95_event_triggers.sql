CREATE FUNCTION roadknn_follow_ddl() RETURNS event_trigger AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_follow_ddl IS 'keeps registrations in step with their tables';

CREATE EVENT TRIGGER roadknn_follow_ddl ON ddl_command_end
    WHEN tag IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE',
                 'ALTER TYPE', 'REFRESH MATERIALIZED VIEW')
    EXECUTE FUNCTION roadknn_follow_ddl();
ALTER EVENT TRIGGER roadknn_follow_ddl ENABLE ALWAYS;

CREATE EVENT TRIGGER roadknn_follow_drop ON sql_drop EXECUTE FUNCTION roadknn_follow_ddl();
ALTER EVENT TRIGGER roadknn_follow_drop ENABLE ALWAYS;

