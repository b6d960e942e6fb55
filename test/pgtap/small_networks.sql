-- Small networks on which routing tools have gone wrong, with answers worked out by hand. Every
-- algorithm of every function that can be asked the question must give them, registered or not.
BEGIN;
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS pgtap;
CREATE EXTENSION IF NOT EXISTS roadknn CASCADE;

CREATE TABLE cases (
    name text,
    edges numeric[],  -- id, source, target, cost, reverse_cost
    pois numeric[],   -- id, vertex_id, edge_id, fraction
    origin text,
    options text,
    answer text);     -- poi_id:cost, in order
INSERT INTO cases VALUES
    ('a dear parallel edge ends in an ordinary vertex',
     '{{1,1,2,8,8},{2,2,3,6,6},{3,2,3,50,50}}',
     '{{1,NULL,3,1}}',
     'roadknn_on_edge(1, 0.5)', 'k => NULL', '1:10'),
    ('a POI at an edge''s end leaves the edge whole',
     '{{1,1,2,12,12},{2,1,2,80,80}}',
     '{{1,NULL,2,0.75},{2,NULL,2,1}}',
     'roadknn_on_edge(1, 0.5)', 'k => NULL', '2:6 1:26'),
    ('fraction 0 of a one-way edge is its source',
     '{{1,1,2,3,-1},{2,2,3,4,-1},{3,1,4,5,-1}}',
     '{{1,3,NULL,NULL},{2,4,NULL,NULL}}',
     'roadknn_on_edge(1, 0)', 'k => NULL', '2:5 1:7'),
    ('leaving an edge can beat staying on it',
     '{{1,1,2,800,800},{2,1,3,4,4},{3,3,2,6,6}}',
     '{{1,NULL,1,0.875}}',
     'roadknn_on_edge(1, 0.125)', 'k => NULL', '1:210'),
    ('a one-way edge is not travelled backwards',
     '{{1,1,2,8,-1}}',
     '{{1,NULL,1,0.25},{2,NULL,1,0.875}}',
     'roadknn_on_edge(1, 0.75)', 'k => NULL', '2:1'),
    ('a POI just behind is reached round the block',
     '{{1,1,2,8,-1},{2,2,1,5,-1}}',
     '{{1,NULL,1,0.25}}',
     'roadknn_on_edge(1, 0.75)', 'k => NULL', '1:9'),
    ('POIs at the origin come in id order',
     '{{1,1,2,4,-1}}',
     '{{9,NULL,1,0.5},{3,NULL,1,0.5},{7,NULL,1,0.5},{1,2,NULL,NULL}}',
     'roadknn_on_edge(1, 0.5)', 'k => 2', '3:0 7:0'),
    ('an edge open only against its drawing',
     '{{1,1,2,-1,5},{2,2,3,-7,-7}}',
     '{{1,1,NULL,NULL},{2,3,NULL,NULL}}',
     '2::bigint', 'k => NULL', '1:5'),
    ('a loop and an edge that cost nothing',
     '{{1,1,1,0,0},{2,1,2,0,0},{3,2,3,2,2}}',
     '{{1,3,NULL,NULL},{2,2,NULL,NULL}}',
     '1::bigint', 'k => NULL', '2:0 1:2'),
    ('ids at the ends of bigint',
     '{{9223372036854775807,9007199254740993,9007199254740992,1,1},{0,9007199254740992,0,2,2}}',
     '{{9223372036854775807,0,NULL,NULL}}',
     '9007199254740993::bigint', 'k => NULL', '9223372036854775807:3'),
    ('max_cost is included, and other components are not',
     '{{1,1,2,3,3},{2,2,3,1,1},{3,8,9,1,1}}',
     '{{1,2,NULL,NULL},{2,3,NULL,NULL},{3,9,NULL,NULL}}',
     '1::bigint', 'k => NULL, max_cost => 3', '1:3'),
    ('inbound differs from outbound',
     '{{1,1,2,1,-1},{2,2,3,5,-1},{3,3,1,2,-1}}',
     '{{1,2,NULL,NULL},{2,3,NULL,NULL}}',
     '1::bigint', 'k => NULL, direction => ''inbound''', '2:2 1:7');

-- The names that a function lists when it is given a wrong one.
CREATE FUNCTION algorithms(call text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE 'SELECT FROM ' || format(call, 'algorithm => ''?''');
EXCEPTION WHEN invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN string_to_array(substring(hint FROM ': (.*)\.'), ', ');
END
$$;

CREATE FUNCTION check_call(call text, answer text, description text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    names text[] := algorithms(call);
    name text;
    got text;
    wrong text[] := '{}';
BEGIN
    -- ier_phl refuses directions that differ, which indexes.sql checks.
    IF EXISTS (SELECT FROM edges WHERE greatest(cost, -1) <> greatest(reverse_cost, -1)) THEN
        names := array_remove(names, 'ier_phl');
    END IF;
    FOREACH name IN ARRAY names LOOP
        EXECUTE 'SELECT string_agg(poi_id || '':'' || cost, '' '' ORDER BY rank) FROM '
                || format(call, format('algorithm => %L', name)) INTO got;
        IF got IS DISTINCT FROM answer THEN wrong := wrong || format('%s gave %s', name, got); END IF;
    END LOOP;
    RETURN is(wrong, '{}', format('%s, by %s algorithms', description, cardinality(names)));
END
$$;

CREATE FUNCTION check_case(c cases) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    state text;
    function text;
BEGIN
    -- Each line has a bend of its own, or two opposite rows would be one street.
    CREATE TABLE edges AS
    SELECT c.edges[i][1]::bigint AS id, c.edges[i][2]::bigint AS source, c.edges[i][3]::bigint AS target,
           c.edges[i][4] AS cost, c.edges[i][5] AS reverse_cost,
           ST_MakeLine(ARRAY[ST_Point(c.edges[i][2] % 10, 0), ST_Point(0, i),
                             ST_Point(c.edges[i][3] % 10, 0)]) AS geom
    FROM generate_subscripts(c.edges, 1) i;
    CREATE TABLE pois AS
    SELECT c.pois[i][1] AS id, c.pois[i][2] AS vertex_id, c.pois[i][3] AS edge_id, c.pois[i][4] AS fraction
    FROM generate_subscripts(c.pois, 1) i;

    FOREACH state IN ARRAY ARRAY['unregistered', 'registered', 'warm'] LOOP
        IF state = 'registered' THEN PERFORM roadknn_register_network('edges'), roadknn_register_pois('pois'); END IF;
        IF state = 'warm' THEN PERFORM roadknn_warm('edges', 'pois'); END IF;
        FOREACH function IN ARRAY ARRAY['knn_network', 'knn_paths', 'knn_join', 'idsj', 'ann_sum', 'ann_max'] LOOP
            RETURN NEXT check_call(
                format('%s(''edges'', ''pois'', %s, %s, %%s)', function,
                       CASE WHEN function IN ('knn_network', 'knn_paths') THEN c.origin
                            ELSE format('ARRAY[%s]', c.origin) END,
                       c.options),
                c.answer, format('%s: %s, %s', c.name, function, state));
        END LOOP;
    END LOOP;
    DROP TABLE edges, pois;
END
$$;

SELECT plan(count(*)::integer * 3 * 6) FROM cases;
SELECT check_case(cases) FROM cases;
SELECT * FROM finish();
ROLLBACK;
