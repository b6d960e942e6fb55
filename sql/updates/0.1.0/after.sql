-- From 0.1.0: what has to happen after the functions and views are defined anew.

-- Gives a function's owner and grants to its successor, and drops it.
--
-- The catalog rows are copied, because GRANT cannot do this: in an extension's script it counts as
-- the extension's own doing, so pg_dump would leave the user's grants out from then on.
CREATE PROCEDURE roadknn_succeed(retired oid, successor oid)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    functions oid := 'pg_proc'::regclass;
    here oid := (SELECT oid FROM pg_database WHERE datname = current_database());
BEGIN
    UPDATE pg_proc SET (proowner, proacl) = (SELECT proowner, proacl FROM pg_proc WHERE oid = retired)
    WHERE oid = successor;

    DELETE FROM pg_shdepend WHERE (dbid, classid, objid) = (here, functions, successor);
    INSERT INTO pg_shdepend
    SELECT dbid, classid, successor, objsubid, refclassid, refobjid, deptype
    FROM pg_shdepend WHERE (dbid, classid, objid) = (here, functions, retired);

    DELETE FROM pg_init_privs WHERE (classoid, objoid) = (functions, successor);
    INSERT INTO pg_init_privs
    SELECT successor, classoid, objsubid, privtype, initprivs
    FROM pg_init_privs WHERE (classoid, objoid) = (functions, retired);

    EXECUTE format('ALTER EXTENSION roadknn DROP FUNCTION %s', retired::regprocedure);
    BEGIN
        EXECUTE format('DROP FUNCTION %s', retired::regprocedure);
    EXCEPTION WHEN dependent_objects_still_exist THEN
        RAISE WARNING 'function % is kept, because a view or a function calls it', retired::regproc
            USING HINT = format('It works as before. Drop it once its callers use %s.', successor::regproc);
    END;
END
$$;

CALL roadknn_succeed('roadknn_register_network_0_1'::regproc::oid, 'roadknn_register_network'::regproc::oid);
CALL roadknn_succeed('roadknn_register_pois_0_1'::regproc::oid, 'roadknn_register_pois'::regproc::oid);
DROP PROCEDURE roadknn_succeed(oid, oid);

DROP EVENT TRIGGER roadknn_follow_ddl;
CREATE EVENT TRIGGER roadknn_follow_ddl ON ddl_command_end
    WHEN tag IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE',
                 'ALTER TYPE', 'REFRESH MATERIALIZED VIEW')
    EXECUTE FUNCTION roadknn_follow_ddl();
ALTER EVENT TRIGGER roadknn_follow_ddl ENABLE ALWAYS;

