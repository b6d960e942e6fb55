-- roadknn_avoiding in every function, against a table without those rows; and network_length.
BEGIN;
\ir support/dispatch.sql
SELECT * FROM no_plan();

-- Every tenth street has a row for each direction.
INSERT INTO roads SELECT id + 2000, target, source, 15, -1, ST_Reverse(geom) FROM roads WHERE id % 10 = 0;
UPDATE roads SET reverse_cost = -1 WHERE id % 10 = 0;
CREATE TABLE bans AS
SELECT a.id AS from_edge, b.id AS to_edge FROM roads a JOIN roads b ON a.target = b.source AND chance(a.id, b.id) < 0.1;
CREATE TABLE lines AS SELECT min(id) AS id, ST_MakeLine(geom ORDER BY id) AS geom FROM roads WHERE id < 1000
GROUP BY id % 2, CASE id % 2 WHEN 0 THEN ARRAY[source / 15, source % 15 / 4] ELSE ARRAY[source % 15, source / 60] END;

CREATE TABLE estates AS SELECT *, chance(id % 2000, 31) < 0.25 AS local_only FROM roads;

CREATE FUNCTION answers(network text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT concat_ws(' ', 'knn', r.id, poi_id, round(cost::numeric, 6))
    FROM riders r, knn_network(network, 'drivers', r.geom, NULL, direction => 'inbound')
    UNION ALL SELECT concat_ws(' ', 'join', origin_id, round(cost::numeric, 6))
    FROM knn_join(network, 'drivers', 'riders', 3, algorithm => 'hierarchy')
    UNION ALL SELECT concat_ws(' ', 'paths', round(cost::numeric, 6), round(ST_Length(geom)))
    FROM knn_paths(network, 'riders', spot(-3), 4)
    UNION ALL SELECT concat_ws(' ', 'targets', target_id, round(cost::numeric, 6)) FROM network_paths(network, spot(-4), 'riders')
    UNION ALL SELECT concat_ws(' ', 'cost', id, round(network_cost(network, geom, spot(-5))::numeric, 6)) FROM riders
    UNION ALL SELECT concat_ws(' ', 'scan', round(cost::numeric, 6))
    FROM (SELECT network_cost(network, geom, spot(-6)) AS cost FROM drivers WHERE status = 'free' ORDER BY 1 LIMIT 30) n
    UNION ALL SELECT concat_ws(' ', 'idsj', poi_id, round(cost::numeric, 6)) FROM idsj(network, 'drivers', 'riders')
    UNION ALL SELECT concat_ws(' ', 'sum', round(cost::numeric, 6)) FROM ann_sum(network, 'drivers', ARRAY[spot(-1), spot(-2)], 3)
    UNION ALL SELECT concat_ws(' ', 'center', round(cost::numeric, 6)) FROM ann_center(network, ARRAY[spot(-1), spot(-2), spot(-3)])
    UNION ALL SELECT concat_ws(' ', 'catchments', edge_id, round(sum(to_fraction - from_fraction)::numeric, 6))
    FROM knn_catchments(network, 'riders', max_cost => 150) GROUP BY edge_id
    UNION ALL SELECT concat_ws(' ', 'snap', r.id, round(distance::numeric, 6)) FROM riders r, roadknn_snap(network, r.geom)
    UNION ALL SELECT concat_ws(' ', 'matrix', origin_id, costs::numeric(20, 6)[]) FROM network_matrix(network, 'riders', 'riders')
    UNION ALL SELECT concat_ws(' ', 'isochrones', origin_id, round(ST_Length(streets))) FROM network_isochrones(network, 'riders', '{70}')
    UNION ALL SELECT concat_ws(' ', 'all streets', round(ST_Length(streets))) FROM network_isochrones(network, spot(-3), '{Infinity}')
    UNION ALL SELECT concat_ws(' ', 'sites', site_id, round(cost::numeric, 4)) FROM network_best_sites(network, 'riders', 'drivers', 2)
    UNION ALL SELECT concat_ws(' ', 'check', problem, count) FROM roadknn_check(network)
$$;

CREATE FUNCTION avoids(streets text, options text, edges bigint[], area geometry) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS remaining;
    EXECUTE format('CREATE TABLE remaining AS SELECT * FROM %s WHERE (id = ANY ($1) OR ST_Intersects(geom, $2)) IS NOT TRUE', streets)
    USING edges, area;
    EXECUTE format('SELECT roadknn_register_network(%L, name => ''whole''%s), roadknn_register_network(''remaining''%2$s)', streets, options);
    RETURN bag_eq(format('SELECT answers(%L)', roadknn_avoiding('whole', edges, area)), $q$SELECT answers('remaining')$q$,
                  format('%s%s without %s edges and %s', streets, options, cardinality(edges), coalesce(GeometryType(area), 'no area')))
           || left(roadknn_unregister('whole')::text, 0);
END
$$;

CREATE TABLE closures (edges, area) AS VALUES
    (ARRAY(SELECT id::bigint FROM roads WHERE chance(id, 30) < 0.2), NULL),
    ('{40, 2040, 120, 99999}', ST_Collect(ST_Buffer(spot(-5), 160), ST_Boundary(ST_Expand(ST_Point(750, 750, 32632), 100))));
SELECT avoids(streets, options, edges, area)
FROM (VALUES ('roads', ', island_size => 8'),
             ('roads', $$, island_size => 8, driving_side => 'left'$$),
             ('roads', $$, turns => 'bans', island_size => 8$$),
             ('estates', $$, turns => 'bans', island_size => 8$$),
             ('lines', ', island_size => 8'),
             ('lines', $$, island_size => 8, u_turn_cost => 'Infinity'$$),
             ('lines', ', tolerance => 120'),
             ('lines', $$, driving_side => 'right', u_turn_cost => 20$$)) networks (streets, options),
     closures;
SELECT avoids('lines', $$, id => ''$$ || options, '{}', area)
FROM unnest(ARRAY[', tolerance => 120', $$, driving_side => 'right', u_turn_cost => 20$$]) options, closures
WHERE area IS NOT NULL;

-- Beside the town lies a bare line with two side streets, so it has six vertices. One side street
-- takes two of them along, and that can leave an island, from which a point moves to the town.
CREATE TABLE hamlet AS TABLE lines UNION ALL VALUES
    (5001, 'SRID=32632;LINESTRING(-30 0, -30 100, -30 200, -30 300)'::geometry),
    (5002, 'SRID=32632;LINESTRING(-30 100, -60 100)'), (5003, 'SRID=32632;LINESTRING(-30 200, -60 200)');
SELECT roadknn_register_network('hamlet', name => concat('hamlet', size, u_turn), island_size => size, u_turn_cost => u_turn)
FROM generate_series(4, 5) size, unnest('{0, Infinity}'::float8[]) u_turn;
SELECT is(round(distance), CASE size WHEN 4 THEN 1 ELSE 29 END::float8, format('a junction goes with its line: %s, %s', size, u_turn))
FROM generate_series(4, 5) size, unnest('{0, Infinity}'::float8[]) u_turn,
     roadknn_snap(roadknn_avoiding(concat('hamlet', size, u_turn), '{5002}'), ST_Point(-29, 50, 32632));

CREATE FUNCTION same_network(a text, b text, description text) RETURNS text LANGUAGE sql
RETURN bag_eq(format('SELECT answers(%L)', a), format('SELECT answers(%L)', b), description);

-- Streets that were removed, added and redrawn after the network was read.
CREATE TABLE edited AS TABLE roads;
ALTER TABLE edited ADD PRIMARY KEY (id);
CREATE TABLE editions (name, turns) AS VALUES ('edited_plain', NULL), ('edited_legal', 'bans'::text);
SELECT roadknn_register_network('edited', name => name, turns => turns::regclass, island_size => 8) FROM editions;
SELECT network_cost(name, spot(1), spot(2)) FROM editions;
DELETE FROM edited WHERE id % 37 = 0;
INSERT INTO edited VALUES (3001, 14, 1000, 7, 7, 'SRID=32632;LINESTRING(1400 0, 1500 0)');
UPDATE edited SET geom = ST_Segmentize(geom, 60) WHERE id % 41 = 3;
CREATE TABLE left_over AS SELECT * FROM edited WHERE id % 13 <> 3;
SELECT roadknn_register_network('left_over', name => name || '_left', turns => turns::regclass, island_size => 8) FROM editions;
SELECT same_network(roadknn_avoiding(name, ARRAY(SELECT id::bigint FROM edited WHERE id % 13 = 3)), name || '_left', name)
FROM editions;

SELECT same_network(roadknn_avoiding(roadknn_avoiding('roads', '{1, NULL, 3}', ST_Buffer(spot(-1), 90)), '{5}', ST_Buffer(spot(-2), 90)),
                    roadknn_avoiding('roads', '{1, 3, 5}', ST_Collect(ST_Buffer(spot(-1), 90), ST_Buffer(spot(-2), 90))), 'calls nest');
SELECT same_network(roadknn_avoiding('roads', area => ST_Transform(ST_Buffer(spot(-1), 90), 4326)),
                    roadknn_avoiding('roads', area => ST_Buffer(spot(-1), 90)), 'an area in another SRID');
SELECT same_network(roadknn_avoiding('TABLE roads', '{200, 201}'), 'SELECT * FROM roads WHERE id NOT IN (200, 201)', 'a query as the network');
CREATE TABLE named AS SELECT 'street ' || id AS id, geom FROM lines;
ALTER TABLE named ADD PRIMARY KEY (id);
SELECT roadknn_register_network('named');
SELECT same_network(roadknn_avoiding('named', ARRAY[roadknn_id('street 8')]), $$SELECT * FROM named WHERE id <> 'street 8'$$, 'text keys');
SELECT is(roadknn_avoiding('roads', '{}'), 'roads', 'nothing to avoid');
SELECT is(network_cost(roadknn_avoiding('roads', area => 'POLYGON EMPTY'), 0, 224), network_cost('roads', 0, 224), 'an empty area');
SELECT is(roadknn_avoiding(NULL, '{1}'), NULL, 'no network');

-- A gate that is drawn as a line without length, and a way round it.
CREATE TABLE gate (id, source, target, cost, geom) AS VALUES
    (1, 1, 2, 1, 'LINESTRING(1 1, 1 1)'::geometry), (2, 1, 2, 50, 'LINESTRING(20 20, 30 30)');
SELECT is(network_cost(roadknn_avoiding('gate', area => area::geometry), 1, 2), cost::float8, 'a line without length and ' || area)
FROM (VALUES ('POLYGON((0 0, 3 0, 0 3, 0 0))', 50), ('LINESTRING(0 0, 2 2)', 50), ('POINT(1 1)', 50),
             ('POLYGON((3 3, 3 0, 0 3, 3 3))', 1)) cases (area, cost);

SELECT results_eq(
    $$SELECT network_cost(roadknn_avoiding('roads', ARRAY[edge]), 16, 208)::numeric(20, 6)
      FROM network_paths('roads', 16, 208), unnest(edges) edge ORDER BY edge$$,
    $$SELECT network_cost('SELECT * FROM roads WHERE id <> ' || edge, 16, 208)::numeric(20, 6)
      FROM network_paths('roads', 16, 208), unnest(edges) edge ORDER BY edge$$, 'another closure for each row');

SELECT throws_like($$SELECT network_cost(roadknn_avoiding('roads', '{7}'), roadknn_on_edge(7, 0.5), 3)$$,
                   '%unknown edge 7 of network "roads" without the avoided edges', 'an avoided edge is unknown');
SELECT throws_like($$SELECT network_cost(roadknn_avoiding('roads', '{1000, 3000}'), 1000, 3)$$, '%unknown vertex 1000%',
                   'and so is a vertex that no other edge has');
SELECT throws_ok(format('SELECT network_cost(%L, 1, 2)', network), code, NULL, 'refused: ' || left(network, 60))
FROM (VALUES ('avoiding edges {1); DROP TABLE roads; --} of roads', '22P02'), ('avoiding edges {1,,2} of roads', '22P02'),
             ('avoiding edges {99999999999999999999} of roads', '22P02'), ('avoiding edges {1', '22P02'),
             ('avoiding area 010 of roads', '22P02'), ('avoiding area 0101 of roads', 'XX000'),
             ('avoiding edges {1} of ', '42P01'), (roadknn_avoiding('roads; DROP TABLE roads', '{1}'), '42P01'),
             (roadknn_avoiding('roads', area => ST_Buffer(ST_Point(0, 120, 4326), 1)), '22023'),
             (roadknn_avoiding('roads', area => ST_MakeLine(ST_Point(0, 0), ST_Point('NaN', 1))), '22023'),
             (roadknn_avoiding('SELECT source, target, cost FROM roads', '{1}'), '55000'),
             (roadknn_avoiding('SELECT id, source, target, cost FROM roads', area => spot(1)), '55000')) cases (network, code);

-- By hand: 1 to 3 is quickest by way of 2. No U-turn is allowed at 2 until edge 3 leaves a dead end there.
CREATE TABLE small (id integer, source integer, target integer, cost float8, reverse_cost float8, geom geometry);
INSERT INTO small VALUES (1, 1, 2, 1, 1, 'SRID=32632;LINESTRING(0 0, 30 40, 60 0)'),
                         (2, 1, 3, 50, 50, 'SRID=32632;LINESTRING(0 0, 0 -10)'),
                         (3, 2, 3, 1, -1, 'SRID=32632;LINESTRING(60 0, 60 -10, 0 -10)'),
                         (4, 4, 1, 1, -1, 'SRID=32632;LINESTRING(-8 0, 0 0)');
CREATE TABLE small_turns AS SELECT 4 AS from_edge, 2 AS to_edge;
SELECT roadknn_register_network('small', turns => 'small_turns');
SELECT is(ARRAY[network_cost('small', 4, 3), network_length('small', 4, 3)], '{3, 178}', 'the length is that of the cheapest route');
SELECT is(ARRAY[network_cost(network, 4, 3), network_length(network, 4, 3)], '{53, 218}', 'a closure makes a U-turn legal')
FROM roadknn_avoiding('small', '{3}') network;
SELECT is(network_length('small', roadknn_on_edge(1, 0.25), roadknn_on_edge(3, 0.5)), 110::float8, 'parts of edges count in part');
SELECT is(network_length('small', 2, 2), 0::float8, 'a route that goes nowhere');
SELECT is(network_length('small', 1, 4), NULL, 'no route has no length');
SELECT throws_like($$SELECT network_length('SELECT source, target, cost FROM small', 1, 2)$$, '%no geometry column%', 'no lines');
SELECT ok(max(abs(network_length('roads', spot(-3), r.geom) - ST_Length(p.geom))) < 1e-6, 'lengths agree with PostGIS')
FROM riders r, network_paths('roads', spot(-3), r.geom) p;

SELECT * FROM finish();
ROLLBACK;
