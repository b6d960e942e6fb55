-- Everything that belongs to the extension, one line each: the object, its definition, its comment.
SELECT pg_describe_object(classid, objid, 0),
       translate(CASE classid
           WHEN 'pg_proc'::regclass THEN
               (SELECT concat(pg_get_functiondef(oid), proacl) FROM pg_proc WHERE oid = objid)
           WHEN 'pg_event_trigger'::regclass THEN
               (SELECT (evtevent, evtfoid::regproc, evtenabled, evttags)::text
                FROM pg_event_trigger WHERE oid = objid)
           ELSE
               (SELECT concat(
                    relacl, reloptions, pg_get_viewdef(c.oid),
                    e.extcondition[array_position(e.extconfig, c.oid)],
                    ARRAY(SELECT (attname, format_type(atttypid, atttypmod), attnotnull, attstorage)
                          FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum),
                    ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = c.oid ORDER BY 1),
                    ARRAY(SELECT (pg_get_triggerdef(oid), tgenabled) FROM pg_trigger WHERE tgrelid = c.oid ORDER BY 1))
                FROM pg_class c WHERE objid IN (c.oid, c.reltype))
           END, E'\n', ' '),
       obj_description(objid, classid::regclass::name)
FROM pg_depend JOIN pg_extension e ON refobjid = e.oid
WHERE deptype = 'e' AND extname = 'roadknn'
ORDER BY 1;
