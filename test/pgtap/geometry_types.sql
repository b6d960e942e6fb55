-- Seeded geometries of every type, nested and with empty members, in every place that takes one.
-- The generator also lists each geometry's non-empty parts. From those alone, PostGIS says where
-- the geometry stands, and every call must treat it as it treats that plain point.
SET client_min_messages = error;
SELECT * FROM no_plan();
SELECT setseed(0.12) \gset

CREATE TYPE shape AS (wkt text, parts text[]);

CREATE FUNCTION one_of(VARIADIC choices text[]) RETURNS text LANGUAGE sql
RETURN choices[1 + floor(random() * cardinality(choices))];

-- A random geometry of the type, within about 1 km of longitude 9, latitude 48.
CREATE FUNCTION random_shape(type text, depth integer) RETURNS shape LANGUAGE plpgsql AS $$
DECLARE
    x numeric := round(9 + random()::numeric / 100, 6);
    y numeric := round(48 + random()::numeric / 100, 6);
    a text := concat(x, ' ', y);
    b text := concat(x + round(0.0005 + random()::numeric / 1000, 6), ' ', y + 0.0002);
    c text := concat(x + 0.0004, ' ', y + round(0.0005 + random()::numeric / 1000, 6));
    body text := format(CASE type
        WHEN 'POINT' THEN '(%s)'
        WHEN 'LINESTRING' THEN '(%s, %s, %s)'
        WHEN 'CIRCULARSTRING' THEN '(%s, %s, %s)'
        WHEN 'COMPOUNDCURVE' THEN '((%3$s, %1$s), CIRCULARSTRING(%1$s, %2$s, %3$s))'
        WHEN 'POLYGON' THEN '((%s, %s, %s, %1$s))'
        WHEN 'TRIANGLE' THEN '((%s, %s, %s, %1$s))'
        WHEN 'CURVEPOLYGON' THEN '(COMPOUNDCURVE(CIRCULARSTRING(%s, %s, %s), (%3$s, %1$s)))' END, a, b, c);
    member_type text;
    member shape;
    members text[];
    parts text[] := '{}';
BEGIN
    IF depth > 0 AND random() < 0.35 THEN RETURN (type || ' EMPTY', parts); END IF;
    IF body IS NOT NULL THEN RETURN (type || body, ARRAY[replace(type, 'TRIANGLE', 'POLYGON') || body]); END IF;

    FOR i IN 1 .. 1 + floor(random() * 3) LOOP
        member_type := CASE type
            WHEN 'MULTICURVE' THEN one_of('LINESTRING', 'CIRCULARSTRING', 'COMPOUNDCURVE')
            WHEN 'MULTISURFACE' THEN one_of('POLYGON', 'CURVEPOLYGON')
            WHEN 'POLYHEDRALSURFACE' THEN 'POLYGON'
            WHEN 'TIN' THEN 'TRIANGLE'
            WHEN 'GEOMETRYCOLLECTION' THEN CASE WHEN depth < 3 AND random() < 0.3 THEN type
                                                ELSE one_of(VARIADIC ARRAY(SELECT name FROM types)) END
            ELSE substr(type, length('MULTI') + 1) END;
        -- WKT cannot write an empty face of a surface.
        member := random_shape(member_type, CASE WHEN type IN ('TIN', 'POLYHEDRALSURFACE') THEN 0 ELSE depth + 1 END);
        members := members || CASE WHEN type = 'GEOMETRYCOLLECTION' THEN member.wkt
                                   ELSE regexp_replace(member.wkt, '^(POINT|LINESTRING|POLYGON|TRIANGLE)', '') END;
        parts := parts || member.parts;
    END LOOP;
    RETURN (format('%s(%s)', type, array_to_string(members, ', ')), parts);
END
$$;

CREATE TABLE types (name, samples) AS VALUES
    ('POINT', 1), ('LINESTRING', 1), ('POLYGON', 1), ('TRIANGLE', 1), ('CIRCULARSTRING', 1), ('COMPOUNDCURVE', 1),
    ('CURVEPOLYGON', 1), ('MULTIPOINT', 6), ('MULTILINESTRING', 8), ('MULTIPOLYGON', 6), ('MULTICURVE', 8),
    ('MULTISURFACE', 6), ('POLYHEDRALSURFACE', 2), ('TIN', 2), ('GEOMETRYCOLLECTION', 60);

CREATE TABLE samples AS
WITH drawn AS MATERIALIZED (
    SELECT random_shape(name, 0) AS shape FROM types, generate_series(1, samples)
    UNION ALL SELECT (name || ' EMPTY', '{}')::shape FROM types)
SELECT row_number() OVER () AS id, (shape).wkt, ST_GeomFromEWKT('SRID=4326;' || (shape).wkt) AS odd,
       (SELECT ST_Collect(ST_CurveToLine(ST_GeomFromText(part, 4326)) ORDER BY n)
        FROM unnest((shape).parts) WITH ORDINALITY p (part, n)) AS plain
FROM drawn;
UPDATE samples SET odd = ST_Force4D(odd, 5, 6) WHERE id % 3 = 0;
ALTER TABLE samples ADD stands_at geometry;
UPDATE samples SET stands_at = CASE WHEN plain IS NULL THEN 'POINT EMPTY'
                                    WHEN ST_Dimension(plain) = 0 THEN plain ELSE ST_PointOnSurface(plain) END;

SELECT is(count(DISTINCT ST_GeometryType(odd)), 15::bigint, 'the samples have every type') FROM samples;
SELECT cmp_ok(count(*), '>=', 30::bigint, 'many have empty members beside others')
FROM samples WHERE wkt ~ 'EMPTY' AND plain IS NOT NULL;

CREATE TABLE roads AS
SELECT row_number() OVER () AS id,
       ST_MakeLine(ST_Point(9 + x * 0.004, 48 + y * 0.004, 4326),
                   ST_Point(9 + (x + east) * 0.004, 48 + (y + 1 - east) * 0.004, 4326)) AS geom
FROM generate_series(0, 3) x, generate_series(0, 3) y, generate_series(0, 1) east;
CREATE TABLE cafes (id, geom) AS VALUES (1, ST_Point(9.001, 48, 4326)), (2, ST_Point(9.008, 48.011, 4326));
SELECT roadknn_register_network('roads'), roadknn_register_pois('cafes') \gset

-- The rows that a call gives with the value for each @, or its error's code.
CREATE FUNCTION outcome(call text, value geometry, type text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    literal text := format('%L::%s', ST_AsHEXEWKB(value), type);
    rows text;
BEGIN
    call := replace(call, '@source', quote_literal('SELECT 7 AS id, ' || literal || ' AS geom'));
    EXECUTE format('SELECT string_agg(r::text, $q$ $q$) FROM %s r', replace(call, '@', literal)) INTO rows;
    RETURN 'rows: ' || coalesce(rows, '');
EXCEPTION WHEN OTHERS THEN
    RETURN 'error ' || SQLSTATE;
END
$$;

-- Passes if each sample has its stand-in's outcome, and at least a tenth of them give rows.
CREATE FUNCTION treats_alike(call text, type text, stand_in text DEFAULT 'stands_at') RETURNS text LANGUAGE sql AS $$
    SELECT ok(bool_and(got = wanted AND got <> 'error XX000') AND avg((got ~ '^rows: .')::integer) > 0.1, type || ' in ' || call)
           || coalesce(E'\n' || diag(min(format('%s gives %s, not %s', wkt, got, wanted)) FILTER (WHERE got <> wanted)), '')
    FROM samples, outcome(call, odd, type) got,
         outcome(call, CASE stand_in WHEN 'plain' THEN coalesce(plain, 'POINT EMPTY') ELSE stands_at END, type) wanted
    WHERE type <> 'geography' OR wkt !~ 'CURVE|CIRCULAR|SURFACE|TIN|TRIANGLE'
$$;

SELECT treats_alike(call, type)
FROM unnest(ARRAY[
        $$roadknn_snap('roads', @)$$,
        $$knn_network('roads', 'cafes', @, k => 2)$$,
        $$knn_paths('roads', 'cafes', @)$$,
        $$network_cost('roads', @, roadknn_on_edge(3, 0.5))$$,
        $$network_cost('roads', roadknn_on_edge(3, 0.5), @)$$,
        $$network_paths('roads', @, 'cafes')$$,
        $$network_paths('roads', roadknn_on_edge(3, 0.5), ARRAY[@])$$,
        $$network_paths('roads', roadknn_on_edge(3, 0.5), @source)$$,
        $$knn_join('roads', 'cafes', ARRAY[@])$$,
        $$knn_join('roads', 'cafes', @source)$$,
        $$idsj('roads', 'cafes', ARRAY[@])$$,
        $$ann_sum('roads', 'cafes', ARRAY[@])$$,
        $$ann_max('roads', 'cafes', @source)$$,
        $$ann_center('roads', ARRAY[@])$$,
        $$knn_network('roads', @source, roadknn_on_edge(3, 0.5))$$,
        $$knn_catchments('roads', @source, max_cost => 200)$$]) call,
     unnest('{geometry,geography}'::text[]) type;
SELECT treats_alike($$knn_network('roads', 'cafes', @)$$, 'text');
SELECT treats_alike($$network_paths('roads', roadknn_on_edge(3, 0.5), @)$$, 'geometry');

-- As a registered table, read whole and then row by row after an update.
CREATE TABLE odd_pois AS SELECT id, odd AS geom FROM samples;
CREATE TABLE plain_pois AS SELECT id, stands_at AS geom FROM samples;
SELECT roadknn_register_pois('odd_pois') \gset
PREPARE odd AS
SELECT poi_id, round(cost::numeric, 6) FROM knn_network('roads', 'odd_pois', roadknn_on_edge(3, 0.5), k => NULL) ORDER BY 1;
PREPARE plain AS
SELECT poi_id, round(cost::numeric, 6) FROM knn_network('roads', 'plain_pois', roadknn_on_edge(3, 0.5), k => NULL) ORDER BY 1;
SELECT results_eq('odd', 'plain', 'registered POIs');
UPDATE odd_pois SET id = -id WHERE id % 4 = 0;
UPDATE plain_pois SET id = -id WHERE id % 4 = 0;
SELECT results_eq('odd', 'plain', 'changed POIs');
SELECT results_eq($$SELECT problem, count FROM roadknn_check('roads', 'odd_pois')$$,
                  $$SELECT problem, count FROM roadknn_check('roads', 'plain_pois')$$, 'roadknn_check');

-- As an edge, a geometry is its lines, and is refused if it holds anything else.
SELECT treats_alike($$knn_catchments(@source, 'SELECT 1 AS id, 7 AS edge_id, 0 AS fraction')$$, type, 'plain')
FROM unnest('{geometry,geography}'::text[]) type;
SELECT ok(count(*) > 15 AND bool_and(abs(cost - ST_Length(plain::geography)) < 0.001), 'an edge is as long as its lines')
FROM (SELECT * FROM samples WHERE GeometryType(plain) = 'MULTILINESTRING' OFFSET 0) lines,
     network_cost(format('SELECT 1 AS source, 2 AS target, %L::geometry AS geom', odd), 1, 2) cost;

SELECT * FROM finish();
