-- A number in [0, 1) that depends only on its arguments, so that no plan can change a workload.
CREATE OR REPLACE FUNCTION public.uniform(n bigint, seed bigint) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (hashint8extended(n, seed) & 4294967295) / 4294967296::float8;

-- This connection's own memory in kB: neither shared segments nor mapped files.
CREATE OR REPLACE FUNCTION public.private_kb() RETURNS bigint LANGUAGE sql
RETURN substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+)')::bigint;

-- How many milliseconds past statement_timeout the command ran; NULL if it finished in time.
CREATE OR REPLACE FUNCTION public.overrun_ms(command text) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE command;
  PERFORM pg_sleep(0);  -- a cancel that the command never heard is heard here
  RETURN NULL;
EXCEPTION WHEN query_canceled THEN
  RETURN 1000 * extract(epoch FROM clock_timestamp() - statement_timestamp()
                                   - current_setting('statement_timeout')::interval);
END $$;
