-- The town of support/streets.sql as each known data set would have it, and under each option of reading.
\ir support/streets.sql
SELECT * FROM no_plan();

-- Traps for a reader that ignores something. Row 900 is a short cut across the town: it must be closed,
-- on another level, or no road at all. `way` is 2 there.
CREATE TABLE town AS
SELECT id, c.source, c.target, way, geom, greatest(cost, reverse_cost) AS metres FROM clean c JOIN blocks USING (id);
CREATE TABLE with_short_cut AS
TABLE town UNION ALL
SELECT 900, 1, 121, 2, line, 1
FROM (SELECT ST_StartPoint(geom) FROM clean WHERE source = 1 LIMIT 1) a (p),
     (SELECT ST_EndPoint(geom) FROM clean WHERE target = 121 LIMIT 1) b (p),
     ST_MakeLine(ARRAY[a.p, ST_Translate(a.p, -1e-4, 0), ST_Translate(b.p, 1e-4, 1e-4), b.p]) line;

-- The table must give the true costs as a query, by name and registered, and roadknn_check must find
-- nothing but the closed short cut.
CREATE FUNCTION reads(description text, columns text, rows text DEFAULT 'town', options text DEFAULT NULL,
                      per_metre float8 DEFAULT 1) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE roads AS SELECT %s FROM %s', columns, rows);
    IF options IS NULL THEN
        RETURN NEXT same_costs('TABLE roads', description || ', as a query', per_metre => per_metre);
        RETURN NEXT same_costs('roads', description || ', by name', per_metre => per_metre);
    END IF;
    EXECUTE format('SELECT roadknn_register_network(%s)', concat_ws(', ', '''roads''', options));
    RETURN NEXT same_costs('roads', description || ', registered', per_metre => per_metre);
    RETURN NEXT is_empty($q$SELECT problem FROM roadknn_check('roads')
                            WHERE problem NOT IN ('closed edges', 'edges on islands')$q$, description || ' is clean');
    DROP TABLE roads;
END
$$;

CREATE FUNCTION code(way integer, backward text, both_ways text, forward text, closed text DEFAULT NULL) RETURNS text
RETURN (ARRAY[backward, both_ways, forward, closed])[way + 2];

-- Known layouts

SELECT reads('Ordnance Survey', $$'osgb' || id AS toid, 'n' || source AS startnode, 'n' || target AS endnode,
    code(way, 'inOppositeDirection', 'bothDirections', 'inDirection', 'bothDirections') AS directionality, metres AS length,
    way / 2 AS startgradeseparation, way / 2 AS endgradeseparation, geom AS centrelinegeometry$$, 'with_short_cut');
SELECT reads('Ordnance Survey in a shapefile', $$'n' || source AS "STARTNODE", 'n' || target AS "ENDNODE",
    code(way, 'In Opposite Direction', 'Both Directions', 'in direction', 'Both Directions') AS directiona,
    way / 2 AS startgrade, way / 2 AS endgradese, geom$$, 'with_short_cut');
SELECT reads('OS Open Roads', $$md5(id::text) AS id, md5(source::text)::uuid AS start_node, md5(target::text)::uuid AS end_node,
    metres AS length, way AS oneway, geom$$);
SELECT reads('HERE', $$id::float8 AS link_id, source::float8 AS ref_in_id, target::float8 AS nref_in_id,
    code(way, 'T', 'B', 'F', 'N') AS dir_travel, geom$$, 'with_short_cut');
SELECT reads('TomTom', $$id::float8, source::float8 AS f_jnctid, target::float8 AS t_jnctid, 4110 AS feattyp, metres AS meters,
    metres / 500 AS minutes, code(way, 'TF', ' ', 'FT', 'N') AS oneway, 0 AS f_elev, 0 AS t_elev, geom$$, 'with_short_cut');
SELECT reads('TomTom with a boundary', $$source AS f_jnctid, target AS t_jnctid, code(way, 'TF', NULL, 'FT') AS oneway,
    CASE way WHEN 2 THEN 4165 ELSE 4110 END AS feattyp, geom$$, 'with_short_cut');
SELECT reads('Esri', $$id AS objectid, code(way, 'TF', NULL, 'FT', 'N') AS oneway, metres / 500 AS ft_minutes,
    metres / 500 AS tf_minutes, geom$$, 'with_short_cut', $$cost => 'ft_minutes'$$, 0.002);
SELECT reads('BD TOPO', $$'TRON' || id AS cleabs, ST_Force3D(geom, 12) AS geometrie,
    code(way, 'Sens inverse', 'Double sens', 'Sens direct', 'Sans objet') AS sens_de_circulation$$, 'with_short_cut');
SELECT reads('NWB', $$id::numeric AS wvk_id, source::numeric AS jte_id_beg, target::numeric AS jte_id_end,
    code(way, 'T', CASE id % 2 WHEN 0 THEN 'B' ELSE 'O' END, 'H') AS rijrichtng, ST_Multi(geom) AS geom$$);
SELECT reads('NVDB', $$id AS linkid, source AS fromnode, target AS tonode, code(way, 'TF', 'B', 'FT') AS oneway, geom,
    CASE way WHEN -1 THEN -1 ELSE metres / 8 END AS drivetime_fw, CASE way WHEN 1 THEN -1 ELSE metres / 8 END AS drivetime_bw$$,
    'town', $$cost => 'drivetime_fw'$$, 0.125);
SELECT reads('TIGER', $$id AS tlid, source::numeric AS tnidf, target::numeric AS tnidt, way % 2 AS oneway,
    code(way, 'Y', 'Y', 'Y', 'N') AS roadflg, geom$$, 'with_short_cut');
SELECT reads('GMNS', $$id AS link_id, CASE way WHEN -1 THEN target ELSE source END AS from_node_id,
    CASE way WHEN -1 THEN source ELSE target END AS to_node_id, way <> 0 AS directed, metres AS length, geom$$);
SELECT reads('osm2pgsql', $$id / 3 AS osm_id, CASE WHEN way = 1 AND id % 2 = 0 THEN 'motorway' ELSE 'primary' END AS highway,
    CASE WHEN way = 1 AND id % 2 = 1 OR way = 0 AND id % 5 = 0 THEN 'roundabout' END AS junction,
    code(way, '-1', CASE WHEN id % 5 = 0 THEN 'no' END, NULL) AS oneway, (id % 3)::text AS layer, geom AS way$$);
SELECT reads('one_way', $$id, code(way, 'TF', 'B', 'FT') AS one_way, geom$$);

SELECT is(network_cost($$SELECT 'a' AS start_node, 'b' AS end_node, 5 AS length$$, 'b', 'a'), 5::float8,
          'the rows of a data set without directions run both ways');
SELECT reads('a text id that repeats, and ends with gaps', $$'x' AS id, nullif(source, 7) AS fromnode, target AS tonode, way AS oneway, geom$$);

-- Directions

SELECT reads('codes of one''s own', 'id, way + 6 AS code, geom', 'with_short_cut',
             $$oneway => 'code', oneway_values => '{"forward": [7], "backward": 5, "both": ["6"], "closed": [8]}'$$);
SELECT reads('codes that differ in case only, and NULL', $$id, code(way, 'a', 'x', 'A') AS oneway, geom$$, 'with_short_cut',
             $$oneway_values => '{"forward": ["A"], "backward": ["a"], "both": ["X"], "closed": [null]}'$$);
SELECT reads('a named column closes an open cost', 'id, source, target, metres AS cost, metres AS reverse_cost, way AS w, geom',
             'town', $$oneway => 'w'$$);
SELECT reads('a cost that means closed', $$id, source, target, CASE WHEN way < 0 OR way = 2 THEN 999 ELSE metres END AS cost,
    CASE WHEN way > 0 THEN 1000 ELSE metres END AS reverse_cost, geom$$, 'with_short_cut', 'closed_cost => 999');

-- Speeds

SELECT reads('speeds', 'id, way AS oneway, (ARRAY[36, NULL, 0])[1 + id % 3] AS kph, 1 AS length, geom', 'town',
             $$speed => 'kph', default_speed => 36$$, 0.1);
SELECT reads('speeds as text', $$id, way AS oneway, (ARRAY['30 mph', '48.28032', 'none'])[1 + id % 3] AS maxspeed, geom$$, 'town',
             $$speed => 'maxspeed', default_speed => 48.28032$$, 3.6 / 48.28032);
SELECT reads('no speed at all closes a road', 'id, way % 2 AS oneway, CASE way WHEN 2 THEN 0 ELSE 18 END AS kph, geom', 'with_short_cut',
             $$speed => 'kph'$$, 0.2);
SELECT reads('one speed over a column of metres', 'id, source, target, way AS oneway, 2 * metres AS m, geom', 'town',
             $$cost => 'm', default_speed => 72$$, 0.1);

-- Levels and heights

SELECT reads('levels of bare lines', 'id, way % 2 AS oneway, way / 2 AS f_elev, way / 2 AS t_elev, geom', 'with_short_cut');
SELECT reads('levels by name', $$id, source, target, way % 2 AS oneway, code(way, '', '0', NULL, 'roof') AS up, way / 2 AS down, geom$$,
             'with_short_cut', $$source_level => 'up', target_level => 'down'$$);
SELECT reads('heights', 'id, way % 2 AS oneway, ST_Force3D(geom, 3 + way / 2 * 8) AS geom', 'with_short_cut', 'use_z => true');

CREATE TABLE flyover (id, source, target, f_elev, t_elev, cost, reverse_cost) AS VALUES
    (1, 1, 5, 0, 1, 1, 1), (2, 5, 2, 1, 0, 1, 1), (3, 3, 5, 0, 0, 7, 7), (4, 5, 4, 0, 0, 7, 7);
CREATE TABLE flyover_turns AS SELECT 1 AS from_edge, 2 AS to_edge, 5 AS via_vertex, 10 AS cost;
SELECT roadknn_register_network('flyover', turns => 'flyover_turns') \gset
SELECT is(ARRAY[network_cost('flyover', 5, 4), network_cost('flyover', 5, 2), network_cost('flyover', 1, 2)], '{7,NULL,12}',
          'a vertex id on two levels means the ground, but a turn rule finds it on its own edges');
UPDATE flyover SET f_elev = 0, t_elev = 0;
SELECT is(network_cost('flyover', 1, 4), 8::float8, 'a change of level is tracked');

-- Two floors, a lift, and a ramp that rises 30 m in 40 m.
CREATE TABLE house (id, source, target, geom) AS VALUES
    (1, 1, 2, 'LINESTRING Z(0 0 0, 100 0 0)'::geometry), (2, 3, 4, 'LINESTRING Z(0 0 4, 0 6 4, 100 6 4)'),
    (3, 1, 3, 'LINESTRING Z(0 0 0, 0 0 4)'), (4, 2, 5, 'LINESTRING Z(140 0 30, 100 0 0)');
SELECT roadknn_register_network('house', use_z => true), roadknn_register_network('house', 'bare_house', source => '', target => '', use_z => true) \gset
SELECT is(ARRAY[network_cost(h, 'POINT(50 0)', 'POINT Z(50 1 4)'), network_cost(h, 'POINT(50 0)', 'POINT(50 1)'),
                network_cost(h, 'POINT Z(50 5 0)', 'POINT Z(140 0 30)'), network_cost(h, 'POINT(0 6)', 'POINT Z(50 5 900)'),
                (SELECT edge_id FROM roadknn_snap(h, 'POINT Z(50 1 4)')),
                (SELECT cost FROM knn_join(h, 'SELECT 1 AS id, ST_PointZ(20, 0, 4)', ARRAY[ST_PointZ(30, 6, 0)]))]::numeric(9, 3)[],
          '{110,0,100,50,2,60}', 'floors and slopes in ' || h)
FROM unnest('{house,bare_house}'::text[]) h;

-- Tolerance

SELECT reads('every end a tenth of a millimetre off', $$id, way AS oneway,
    ST_SetPoint(ST_SetPoint(geom, 0, ST_Translate(ST_StartPoint(geom), 1e-9 * sin(id), 1e-9 * cos(id))),
                2, ST_Translate(ST_EndPoint(geom), 1e-9 * cos(3 * id), 1e-9 * sin(3 * id))) AS geom$$, 'town', 'tolerance => 0.01');

CREATE FUNCTION across(lines text[], tolerance float8, origin text, target text, srid integer DEFAULT 32632) RETURNS numeric
LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS gaps;
    CREATE TABLE gaps AS SELECT id, ST_GeomFromText('LINESTRING(' || line || ')', srid) AS geom FROM unnest(lines) WITH ORDINALITY l (line, id);
    RETURN round(network_cost(roadknn_register_network('gaps', tolerance => tolerance, use_z => true),
                              'POINT(' || origin || ')', 'POINT(' || target || ')')::numeric, 1);
END
$$;
SELECT is(across(lines, tolerance, origin, target), wanted::numeric, description) FROM (VALUES
    (ARRAY['-100 0, 100 0', '0 3, 0 100'], 5, '-100 0', '0 100', 200, 'a street that stops short is drawn on, and the gap counts'),
    (ARRAY['-100 0, 100 0', '0 3, 0 100'], 2.9, '-100 0', '0 100', NULL, 'but not beyond the tolerance'),
    (ARRAY['-100 0, 100 0', '-100 -1, 100 -1, 300 -50', '0 3, 0 100'], 0.9, '300 -50', '0 100', NULL, 'nor to a line beside it'),
    (ARRAY['-100 0, 100 0', '-200 -1, 200 -1', '0 100, 0 0.2'], 0.5, '-100 0', '0 100', 200, 'at either end'),
    (ARRAY['-100 0, 100 0', '0 -100, 0 100'], 5, '-100 0', '0 100', NULL, 'lines that only cross stay apart'),
    (ARRAY['-100 0, 100 0', '0 3, 0 100', '0 100, 0 3'], 5, '-100 0', '0 100', 200, 'a street with a row for each direction'),
    (ARRAY['-100 0, 100 0', '10 1, 10 50', '-10 -1, -10 -50'], 2, '10 50', '-10 -50', 120, 'two streets on one segment'),
    (ARRAY['0 0, 100 0, 100 50, 50 50, 50 1'], 2, '0 0', '50 50', 100, 'a line that comes back to itself'),
    (ARRAY['-100 0 0, 100 0 0', '0 1 8, 0 100 8'], 2, '-100 0', '0 100', NULL, 'an end high above a line')) v (lines, tolerance, origin, target, wanted, description);
SELECT is(across(ARRAY['179.999 0, 179.999999 0', '-179.999999 0, -179.999 0'], 1, '179.999 0', '-179.999 0', 4326), 222.6,
          'a gap across the antimeridian');

-- Spokes from a hub that end at random distances from a zigzag road, which is joined to nothing else.
SELECT setseed(0.16) \gset
CREATE TABLE zigzag AS SELECT ST_MakeLine(ST_Point(70 * i, 1000 + 60 * (i % 2)) ORDER BY i) AS road FROM generate_series(0, 60) i;
CREATE TABLE spokes AS
SELECT id, ST_MakeLine(ST_Point(20 * id, 0), tip) AS geom, tip, ST_Distance(tip, road) AS gap
FROM zigzag, generate_series(1, 200) id,
     ST_Translate(ST_LineInterpolatePoint(road, id / 210.0), 0, 8 * random() - 4 + 0 * id) tip;
CREATE TABLE comb AS SELECT id, geom FROM spokes UNION ALL SELECT 0, road FROM zigzag;
SELECT roadknn_register_network('comb', tolerance => 1.5, island_size => 0) \gset
SELECT set_eq($$SELECT id FROM spokes WHERE network_cost('comb', roadknn_on_edge(0, 0), roadknn_on_edge(id, 0)) IS NOT NULL$$,
              'SELECT id FROM spokes WHERE gap <= 1.5', 'exactly the ends that PostGIS finds within the tolerance are joined');
SELECT cmp_ok(count(*) FILTER (WHERE gap <= 1.5) * count(*) FILTER (WHERE gap > 1.5), '>', 5000::bigint, 'there are many of each kind') FROM spokes;

-- What is refused

SELECT throws_like(format($$SELECT roadknn_register_network('town', %s)$$, options), message, options) FROM (VALUES
    ($$oneway => 'way', oneway_values => '[1]'$$, 'oneway_values must list codes%'),
    ($$oneway => 'way', oneway_values => '{"ahead": [1]}'$$, 'oneway_values must list codes%'),
    ($$oneway => 'way', oneway_values => '{"forward": [1], "both": [1]}'$$, 'oneway_values must list codes%'),
    ($$oneway_values => '{"forward": [1]}'$$, '%no oneway column%'),
    ($$oneway => 'geom'$$, '%oneway must be%'),
    ($$source_level => 'way'$$, '%only one of the columns source_level and target_level'),
    ('tolerance => -1', 'tolerance must not be negative%'), ('tolerance => 1001', '%limit of 1000 metres'),
    ('default_speed => 0', 'default_speed must be positive'), ('closed_cost => 0', 'closed_cost must be positive'),
    ($$cost => 'metres', geom => '', use_z => true$$, '%no heights')) v (options, message);
CREATE TABLE slow AS SELECT id, nullif(id, 9) AS kph, geom FROM town;
SELECT throws_like($$SELECT roadknn_register_network('slow', speed => 'kph')$$, 'edge 9 %has no speed%', 'a missing speed without a default');

SELECT * FROM finish();
