-- complain if script is sourced in psql, rather than via CREATE EXTENSION
\echo Use "CREATE EXTENSION roadknn" to load this file. \quit

-- Built-in functions are named with their schema: whoever can create objects in ours could otherwise
-- plant a closer match, which would run as the superuser who installs this.

-- Defines a query once for each type that can stand where its signature has <location>,
-- <locations> or <point>. The text form also catches literals and parameters that have no type.
-- It is the C function `symbol`, or has the SQL `body`. The last part of this script drops this.
CREATE PROCEDURE roadknn_define(signature text, result text, symbol text, comment text,
                                body text DEFAULT NULL)
LANGUAGE plpgsql AS $$
DECLARE
    placeholder text := substring(signature FROM '<\w+>');
    type text;
BEGIN
    IF placeholder IS NULL THEN
        EXECUTE pg_catalog.format(
            'CREATE OR REPLACE FUNCTION %s RETURNS %s STABLE PARALLEL SAFE COST 100 SUPPORT roadknn_support %s',
            signature, result,
            coalesce(body, pg_catalog.format('LANGUAGE C AS %L, %L', 'MODULE_PATHNAME', symbol)));
        EXECUTE pg_catalog.format('COMMENT ON FUNCTION %s IS %L',
                                  pg_catalog.regexp_replace(signature, ' DEFAULT [^,)]+', '', 'g'), comment);
        RETURN;
    END IF;
    FOREACH type IN ARRAY CASE placeholder
        WHEN '<point>' THEN ARRAY['geometry', 'geography', 'text']
        WHEN '<location>' THEN ARRAY['geometry', 'geography', 'bigint', 'roadknn_edge_location', 'text']
        WHEN '<locations>' THEN ARRAY['geometry[]', 'geography[]', 'bigint[]', 'roadknn_edge_location[]', 'text']
    END LOOP
        CALL roadknn_define(pg_catalog.regexp_replace(signature, placeholder, type), result, symbol, comment, body);
    END LOOP;
END
$$;

