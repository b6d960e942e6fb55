-- Keys that are text or uuids.
\ir support/streets.sql
SELECT * FROM no_plan();

-- These numbers are promised for every platform and release. They come from a separate implementation.
SELECT is(roadknn_id(key), number, format('the number of %L', key)) FROM (VALUES
    ('', 4611686018427387904), ('a', 6380656895870994504), ('007', 5316135295604667108),
    ('osgb4000000023476887', 5628942407600889800), ('Zürich', 5903339274665014655),
    ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 7754705384002692691), ('42', 42), ('-7', -7), ('0', 0), (NULL, NULL)) v (key, number);
SELECT is(roadknn_id('A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid), 7754705384002692691, 'a uuid has the number of its text');
SELECT is(ARRAY[roadknn_id(5::smallint), roadknn_id(-5), roadknn_id(9223372036854775807)], '{5,-5,9223372036854775807}', 'integers are themselves');
SELECT is(count(DISTINCT roadknn_id(k)), 6::bigint, 'other spellings of a number are other keys')
FROM unnest(ARRAY['0', '-0', '00', '+0', ' 0', '0.0']) k;

CREATE DOMAIN code AS varchar(40);
CREATE DOMAIN token AS uuid;
CREATE FUNCTION key(n bigint) RETURNS text IMMUTABLE RETURN md5(n::text);

CREATE FUNCTION keyed_by(type text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    answer text := format($q$SELECT h.n, s.n, round(cost) FROM knn_join('roads', 'places', 'people', NULL)
                             JOIN people h ON roadknn_id(h.id) = origin_id JOIN places s ON roadknn_id(s.id) = poi_id ORDER BY 1, 2$q$);
    truth text := 'SELECT origin_id::int, poi_id::int, round(cost) FROM truth ORDER BY 1, 2';
    fresh text := replace(replace(answer, '''roads''', '''TABLE roads'''), '''places''', '''TABLE places''');
    scans bigint;
BEGIN
    EXECUTE format($q$
        CREATE TABLE roads AS SELECT key(id)::%1$s AS id, key(-source)::%1$s AS source, key(-target)::%1$s AS target, cost, reverse_cost, geom FROM clean;
        CREATE TABLE places AS SELECT key(pid)::%1$s AS id, pid AS n, key(edge_id)::%1$s AS edge_id, fraction FROM spots WHERE pid <= 20;
        CREATE TABLE people AS SELECT key(pid)::%1$s AS id, pid AS n, geom FROM spots WHERE pid > 20;
        ALTER TABLE roads ADD PRIMARY KEY (id);
        ALTER TABLE places ADD PRIMARY KEY (id);
        CREATE INDEX ON people (roadknn_id(id))$q$, type);
    RETURN NEXT results_eq(answer, truth, type || ', unregistered');
    PERFORM roadknn_register_network('roads'), roadknn_register_pois('places');
    RETURN NEXT results_eq(answer, truth, type || ', registered');
    RETURN NEXT set_eq($q$SELECT n FROM knn_network('roads', 'places', (SELECT source::text FROM roads LIMIT 1), NULL,
                                                    among => ARRAY(SELECT roadknn_id(id) FROM places WHERE n < 4))
                          JOIN places ON roadknn_id(id) = poi_id$q$, ARRAY[1, 2, 3], type || ' as an origin, and in among');

    UPDATE roads SET cost = 3 * cost WHERE id IN (SELECT edge_id FROM places WHERE n < 9);
    DELETE FROM places WHERE n = 1;
    EXECUTE format('UPDATE places SET id = key(99)::%s, fraction = 0.5 WHERE n = 2', type);
    SET LOCAL enable_seqscan = off;
    scans := pg_stat_get_xact_numscans('roads'::regclass) + pg_stat_get_xact_numscans('places'::regclass);
    PERFORM knn_join('roads', 'places', 'homes');
    RETURN NEXT is(pg_stat_get_xact_numscans('roads'::regclass) + pg_stat_get_xact_numscans('places'::regclass), scans,
                   type || ': changed rows are read through the index');
    RESET enable_seqscan;
    RETURN NEXT results_eq(answer, fresh, type || ', after changes');
    DROP TABLE roads, places, people;
END
$$;
SELECT keyed_by(type) FROM unnest('{text,uuid,char(40),code,token}'::text[]) type;

-- Turn rules and messages

CREATE TABLE lanes (id text PRIMARY KEY, source text, target text, cost float8, reverse_cost float8);
INSERT INTO lanes VALUES ('ab', 'a', 'b', 1, 1), ('bc', 'b', 'c', 1, 1), ('ac', 'a', 'c', 9, 9), ('it''s', 'x', 'y', 1, 1);
CREATE TABLE bans (path text[], via_vertex text);
INSERT INTO bans VALUES ('{ab,bc}', 'b');
SELECT roadknn_register_network('lanes', turns => 'bans') \gset
SELECT is(ARRAY[network_cost('lanes', 'a', 'c'), network_cost('lanes', roadknn_id('c'), roadknn_id('a'))], '{9,2}', 'a turn rule of text keys');
SELECT results_eq($$SELECT examples, substring(hint FROM 'Examples: .*') FROM roadknn_check('lanes')$$,
                  $$VALUES (ARRAY[roadknn_id('it''s')], 'Examples: "it''s".')$$, 'roadknn_check shows the keys');

SELECT throws_like(statement, message, message) FROM (VALUES
    ($$INSERT INTO bans VALUES ('{ab,it''s}'); SELECT network_cost('lanes', 'a', 'c')$$, '%its edges "ab" and "it''s" do not meet'),
    ($$UPDATE lanes SET cost = 'NaN' WHERE id = 'bc'; SELECT network_cost('lanes', 'a', 'c')$$, 'edge "bc" of network "lanes" has NaN%'),
    ($$UPDATE lanes SET cost = 1e300 WHERE id = 'bc'; SELECT network_cost('lanes', 'a', 'c')$$, 'edge "bc" costs more than%'),
    ($$CREATE TABLE twice AS SELECT * FROM lanes UNION ALL SELECT * FROM lanes WHERE id = 'ac';
       SELECT roadknn_register_network('twice', id => 'id')$$, 'edge id "ac" is repeated'),
    ($$SELECT knn_join('lanes', 'SELECT 1 AS id, ''a'' AS vertex_id', 'SELECT ''Ann'' AS id, ''q'' AS vertex_id')$$,
     'origin "Ann" names unknown vertex "q" of network "lanes"'),
    ($$SELECT ann_sum('lanes', 'SELECT 1 AS id, ''a'' AS vertex_id', 'SELECT ''Bo'' AS id, ''a'' AS vertex_id', weights => '{-1}')$$,
     '%member "Bo"%')) v (statement, message);

-- These two keys were constructed to have one number.
CREATE TABLE clinics (id text PRIMARY KEY, vertex_id text);
INSERT INTO clinics VALUES ('clinic-north-001', 'a');
SELECT roadknn_register_pois('clinics') \gset
SELECT is(count(*), 1::bigint, 'one of two keys that collide') FROM knn_network('lanes', 'clinics', 'a');
SELECT throws_like(statement, 'the keys "clinic-north-001" and "k0000143G2zHe3aW" of % have the same roadknn_id', description) FROM (VALUES
    ($$INSERT INTO clinics VALUES ('k0000143G2zHe3aW', 'b'); SELECT knn_network('lanes', 'clinics', 'a')$$, 'the other, inserted later'),
    ($$SELECT knn_join('lanes', 'clinics', 'TABLE clinics UNION ALL SELECT ''k0000143G2zHe3aW'', ''b''')$$, 'both as origins'),
    ($$SELECT network_cost('SELECT ''clinic-north-001'' AS source, ''k0000143G2zHe3aW'' AS target, 1 AS cost', 1, 2)$$,
     'both as vertices')) v (statement, description);

INSERT INTO clinics VALUES (repeat('long', 400), 'b');
SELECT is(count(*), 2::bigint, 'a key too long for the change log') FROM knn_network('lanes', 'clinics', 'a', 9);

SELECT * FROM finish();
