-- Turn rules, U-turns, local-only streets, the kerb, the way to the road and delays, on networks
-- small enough to work out by hand.
BEGIN;
SET LOCAL client_min_messages = error;
SELECT * FROM no_plan();

-- The POIs in order, as "id:cost".
CREATE FUNCTION nearest(network text, pois text, origin text, direction text DEFAULT 'outbound')
RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(poi_id || ':' || round(cost::numeric, 3)::float8, ' ' ORDER BY rank)
    FROM knn_network(network, pois, origin, k => NULL, direction => direction)
$$;

CREATE FUNCTION route(network text, origin bigint, target bigint) RETURNS text LANGUAGE sql AS $$
    SELECT cost || ' by ' || edges::text FROM network_paths(network, origin, ARRAY[target])
$$;

-- 1 --1-- 2 --2-- 3      Edge 3 costs 5, and is a dead end.
--         3
--         4
CREATE TABLE fork (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8);
INSERT INTO fork VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 2, 4, 5, 5);
CREATE TABLE ban (path bigint[], cost float8);
INSERT INTO ban VALUES ('{1,2}', NULL);
DO $$ BEGIN PERFORM roadknn_register_network('fork', turns => 'ban'); END $$;
SELECT is(route('fork', 1, 3), '12 by {1,3,3,2}', 'a banned turn is made good at a dead end');
SELECT is(network_cost('fork', 3, 1), 2::float8, 'the opposite turn is free');
SELECT is(network_cost('fork', 2, 3), 1::float8, 'a route that starts at the junction makes no turn');
SELECT is(network_cost('fork', 1, 2), 1::float8, 'nor does one that ends there');
UPDATE ban SET cost = -1;
SELECT is(network_cost('fork', 1, 3), 12::float8, 'a negative cost forbids');
UPDATE ban SET cost = 'Infinity';
SELECT is(network_cost('fork', 1, 3), 12::float8, 'an infinite cost forbids');
UPDATE ban SET cost = 0;
SELECT is(network_cost('fork', 1, 3), 2::float8, 'a cost of 0 is a free turn');
INSERT INTO ban VALUES ('{1,2}', 3), ('{1,2}', 4);
SELECT is(network_cost('fork', 1, 3), 9::float8, 'rules for the same path all count');
DELETE FROM ban;
SELECT is(network_cost('fork', 1, 3), 2::float8, 'a deleted ban is gone in the next statement');
INSERT INTO ban VALUES ('{1,2}', NULL);

CREATE TABLE toll (from_edge int, to_edge int, cost numeric);
INSERT INTO toll VALUES (1, 2, 4);
CREATE TABLE bare ("FROM_EDGE" smallint, "To_Edge" numeric);
INSERT INTO bare VALUES (1, 2);
CREATE DOMAIN edge_key AS integer;
CREATE TABLE mixed (id int, path edge_key[], from_edge int, to_edge int, cost int);
INSERT INTO mixed VALUES (NULL, '{1,2}', NULL, NULL, 1), (NULL, NULL, 1, 2, 2);
DO $$ BEGIN
    PERFORM roadknn_register_network('fork', name => turns || '_fork', turns => turns::regclass)
    FROM unnest('{toll,bare,mixed}'::text[]) turns;
END $$;
SELECT is(network_cost('toll_fork', 1, 3), 6::float8, 'a turn with a price');
SELECT is(network_cost('bare_fork', 1, 3), 12::float8, 'without a cost column every rule forbids');
SELECT is(network_cost('mixed_fork', 1, 3), 5::float8, 'each row may take either form, and needs no id');

-- The same, but the dead end leads on round a one-way block: 4 > 5 > 2.
CREATE TABLE block (LIKE fork);
INSERT INTO block VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 2, 4, 1, 1), (4, 4, 5, 10, -1), (5, 5, 2, 10, -1);
DO $$ BEGIN
    PERFORM roadknn_register_network('block', turns => 'ban');
    PERFORM roadknn_register_network('block', name => 'spot', turns => 'ban', u_turn_cost => 7);
    PERFORM roadknn_register_network('block', name => 'spin', turns => 'ban', u_turn_cost => 0);
END $$;
SELECT is(route('block', 1, 3), '23 by {1,3,4,5,2}', 'round the block, not round on the spot');
SELECT is(route('spot', 1, 3), '11 by {1,3,3,2}', 'round on the spot, where that has a price');
SELECT is(network_cost('spin', 1, 3), 4::float8, 'or where it is free');

-- 1 > 2 > 3 > 4, with a way in from 6 to 2, and a detour 3 > 5 > 4.
CREATE TABLE chain (LIKE fork);
INSERT INTO chain VALUES (1, 1, 2, 1, -1), (2, 2, 3, 1, -1), (3, 3, 4, 1, -1), (4, 3, 5, 5, -1),
                         (5, 5, 4, 5, -1), (6, 6, 2, 1, -1);
CREATE TABLE long_ban (LIKE ban);
INSERT INTO long_ban VALUES ('{1,2,3}', NULL);
DO $$ BEGIN PERFORM roadknn_register_network('chain', turns => 'long_ban'); END $$;
SELECT is(ARRAY[network_cost('chain', 1, 4), network_cost('chain', 6, 4), network_cost('chain', 2, 4),
                network_cost('chain', 1, 3)],
          '{12,3,2,2}', 'a path of three edges binds only those who come by the first');
SELECT is(ARRAY[network_cost('chain', roadknn_on_edge(1, 0.5), roadknn_on_edge(3, 0.5)),
                network_cost('chain', roadknn_on_edge(2, 0.5), roadknn_on_edge(3, 0.5))],
          '{NULL,1}', 'part of the first and of the last edge is enough');
UPDATE long_ban SET cost = 0.5;
INSERT INTO long_ban VALUES ('{1,2}', 0.25), ('{2,3}', 2);
SELECT is(ARRAY[network_cost('chain', 1, 4), network_cost('chain', 6, 4)], '{5.75,5}',
          'overlapping rules add up');

-- Edges 1 and 2 both join vertices 1 and 2, so "from 1 to 2" could be at either end.
CREATE TABLE lens (LIKE fork);
INSERT INTO lens VALUES (1, 1, 2, 10, 10), (2, 1, 2, 10, 10);
CREATE TABLE via (from_edge int, to_edge int, via_vertex int);
INSERT INTO via VALUES (1, 2, 2);
DO $$ BEGIN PERFORM roadknn_register_network('lens', turns => 'via'); END $$;
SELECT is(network_cost('lens', roadknn_on_edge(1, 0.75), roadknn_on_edge(2, 0.75)), 15::float8,
          'via_vertex bans the turn at that junction alone');
UPDATE via SET via_vertex = NULL;
SELECT is(network_cost('lens', roadknn_on_edge(1, 0.75), roadknn_on_edge(2, 0.75)), NULL,
          'without it the turn is banned at both');

-- Edges 2 and 3 cross a private estate, and edge 5 goes round it.
CREATE TABLE estate (id int, source int, target int, cost float8, reverse_cost float8, local_only boolean);
INSERT INTO estate VALUES (1, 1, 2, 1, 1, false), (2, 2, 3, 1, 1, true), (3, 3, 4, 1, 1, true),
                          (4, 4, 5, 1, 1, NULL), (5, 2, 4, 50, 50, false);
SELECT is(network_cost('estate', 1, 5), 52::float8, 'local_only counts in an unregistered table');
SELECT is(network_cost('TABLE estate', 1, 5), 52::float8, 'and in a query');
DO $$ BEGIN
    PERFORM roadknn_register_network('estate');
    PERFORM roadknn_register_network('estate', name => 'trespass', local_only => '');
END $$;
SELECT is(ARRAY[network_cost('estate', 1, 5), network_cost('estate', 1, 3), network_cost('estate', 3, 5),
                network_cost('estate', 2, 4)],
          '{52,2,2,2}', 'no short cut through a private estate, but a way in and out');
SELECT is(network_cost('trespass', 1, 5), 4::float8, 'the column can be turned off');
ALTER TABLE estate RENAME local_only TO private;
UPDATE estate SET private = false WHERE id = 2;
SELECT is(network_cost('estate', 1, 5), 52::float8, 'a renamed column is followed');
UPDATE estate SET private = false;
SELECT is(network_cost('estate', 1, 5), 4::float8, 'and is live');

-- One street that runs 100 m east, with a POI on each side.
CREATE TABLE street (id int PRIMARY KEY, geom geometry(Geometry, 32632));
INSERT INTO street VALUES (1, 'LINESTRING(0 0,100 0)');
CREATE TABLE doors (id int, geom geometry(Geometry, 32632));
INSERT INTO doors VALUES (1, 'POINT(20 5)'), (2, 'POINT(30 -5)');
CREATE TABLE kerbs (id int, edge_id int, fraction float8, side char(2));
INSERT INTO kerbs VALUES (1, 1, 0.2, 'l'), (2, 1, 0.3, 'R'), (3, 1, 0.4, 'b'), (4, 1, 0.5, NULL);
DO $$ BEGIN
    PERFORM roadknn_register_network('street', name => 'keep_right', driving_side => 'right');
    PERFORM roadknn_register_network('street', name => 'keep_left', driving_side => 'left');
    PERFORM roadknn_register_network('street', name => 'slow_turn', driving_side => 'right', u_turn_cost => 9);
    PERFORM roadknn_register_network('street', name => 'on_foot', offroad_cost => 1);
    PERFORM roadknn_register_pois('kerbs');
END $$;
SELECT is(nearest('keep_right', 'doors', 'POINT(0 0)'), '2:30 1:180', 'the far kerb, driving on the right');
SELECT is(nearest('keep_left', 'doors', 'POINT(0 0)'), '1:20 2:170', 'the far kerb, driving on the left');
SELECT is(nearest('keep_right', 'doors', 'POINT(0 0)', 'inbound'), '1:20 2:170',
          'a kerb is left in the direction in which it is reached');
SELECT is(nearest('slow_turn', 'doors', 'POINT(0 0)'), '2:30 1:189', 'a finite U-turn is paid at a dead end too');
SELECT is(nearest('keep_right', 'doors', 'POINT(50 -5)'), '1:130 2:180', 'the origin has a side too');
SELECT is(nearest('keep_right', 'kerbs', 'POINT(0 0)'), '2:30 3:40 4:50 1:180', 'the column side');
SELECT is(nearest('street', 'kerbs', 'POINT(0 0)'), '1:20 2:30 3:40 4:50', 'which needs a driving side');
UPDATE kerbs SET side = 'r' WHERE id = 1;
SELECT is(nearest('keep_right', 'kerbs', 'POINT(0 0)'), '1:20 2:30 3:40 4:50', 'and is live');

-- More origins than fit in one chunk go through a sort, which must keep their side.
SELECT is((SELECT array_agg(DISTINCT round(cost)) FROM knn_join('keep_right', 'SELECT 1 AS id, 1 AS edge_id, 0.25 AS fraction',
              $$SELECT id, 1 AS edge_id, 0.5::float8 AS fraction, 'r' AS side FROM generate_series(1, 270000) id$$)),
          '{125}', 'a large batch of origins keeps its sides');

CREATE TABLE huts (LIKE doors);
INSERT INTO huts VALUES (1, 'POINT(10 450)'), (2, 'POINT(100 0)');
SELECT is(nearest('on_foot', 'huts', 'POINT(0 -7)'), '2:107 1:467', 'the way to the road counts, at both ends');
SELECT is((SELECT array_agg(poi_id) FROM knn_network('on_foot', 'huts', 'POINT(0 -7)', 9, max_cost => 106)),
          NULL, 'also towards max_cost');

CREATE TABLE crews (id int, turnout float8, geom geometry(Geometry, 32632));
INSERT INTO crews VALUES (1, 90, 'POINT(20 0)'), (2, NULL, 'POINT(70 0)');
DO $$ BEGIN PERFORM roadknn_register_pois('crews', delay => 'turnout'); END $$;
SELECT is(nearest('street', 'crews', 'POINT(0 0)'), '2:70 1:110', 'a crew that is slow to turn out');
SELECT is(nearest('street', 'crews', 'POINT(0 0)', 'inbound'), '2:70 1:110', 'in either direction');
SELECT results_eq($$SELECT origin_id, round(cost) FROM knn_join('street', 'SELECT 1 AS id, 1 AS edge_id, 0 AS fraction', 'crews') ORDER BY 1$$,
                  $$VALUES (1::bigint, 110::float8), (2, 70)$$, 'and when the crews are the origins');
UPDATE crews SET turnout = 10 WHERE id = 1;
SELECT is(nearest('street', 'crews', 'POINT(0 0)'), '1:30 2:70', 'a delay is live');
SELECT is(nearest('street', 'SELECT id, 500 AS delay, geom FROM crews', 'POINT(0 0)'), '1:20 2:70',
          'no column is taken for a delay by its name alone');

SELECT results_eq(
    $$SELECT name, turns::text, u_turn_cost, local_only, driving_side, offroad_cost, delay, side FROM roadknn_sources
      WHERE name IN ('fork', 'spot', 'estate', 'keep_left', 'on_foot', 'crews', 'kerbs') ORDER BY name$$,
    $$VALUES ('crews', NULL, NULL::float8, NULL, NULL, NULL::float8, 'turnout', NULL),
             ('estate', NULL, 0, 'private', NULL, 0, NULL, NULL),
             ('fork', 'ban', 'Infinity', NULL, NULL, 0, NULL, NULL),
             ('keep_left', NULL, 0, NULL, 'left', 0, NULL, NULL),
             ('kerbs', NULL, NULL, NULL, NULL, NULL, NULL, 'side'),
             ('on_foot', NULL, 0, NULL, NULL, 1, NULL, NULL),
             ('spot', 'ban', 7, NULL, NULL, 0, NULL, NULL)$$,
    'roadknn_sources shows the rules');

-- Bad input

SELECT throws_ok(format('SELECT roadknn_register_network(''fork'', %s)', arguments), code, message, arguments)
FROM (VALUES
    ('u_turn_cost => -1', '22023', 'u_turn_cost must not be negative or NaN'),
    ('u_turn_cost => ''NaN''', '22023', 'u_turn_cost must not be negative or NaN'),
    ('offroad_cost => 1e308', '22023', 'offroad_cost must be at most 1e270'),
    ('offroad_cost => -1', '22023', 'offroad_cost must not be negative or NaN'),
    ('offroad_cost => ''Infinity''', '22023', 'offroad_cost must be finite'),
    ('driving_side => ''middle''', '22023', 'unknown driving_side "middle"'),
    ('local_only => ''cost''', '42804',
     'column "cost" of network "fork" has type double precision, but local_only must be a boolean'),
    ('turns => ''fork''', '22023', 'the table of turns must not be the table of edges'),
    ('turns => ''fork_pkey''', '42809', '"fork_pkey" is not a table or a view'),
    ('turns => ''doors''', '42703',
     'table of turns "doors" has neither a column path nor the columns from_edge and to_edge'),
    ('turns => ''ban'', id => ''''', '42703', 'network "fork" has no id column, so turn rules cannot name its edges')
) v (arguments, code, message);

CREATE TABLE bad (id int, path numeric[], via_vertex float8, cost float8);
SELECT throws_ok(format($$INSERT INTO bad VALUES (6, '{3,1}', NULL, 1), %s;
                          SELECT roadknn_register_network('fork', name => 'odd', turns => 'bad')$$, rule),
                 code, message, rule)
FROM (VALUES
    ($$(7, '{1}', NULL, 1)$$, '22000', 'rule 7 of table of turns "bad" has a path of fewer than two edges'),
    ($$(NULL, '{}', NULL, 1)$$, '22000', 'row 2 of table of turns "bad" has a path of fewer than two edges'),
    ($$(7, NULL, NULL, 1)$$, '22004', 'rule 7 of table of turns "bad" has no path'),
    ($$(7, '{1,NULL}', NULL, 1)$$, '22004', 'rule 7 of table of turns "bad" has NULL in column "path"'),
    ($$(7, '{{1,2},{2,1}}', NULL, 1)$$, '2202E', 'rule 7 of table of turns "bad" has a path of several dimensions'),
    ($$(7, '{1,2}', NULL, 'NaN')$$, '22000', 'rule 7 of table of turns "bad" has NaN in column "cost"'),
    ($$(7, '{1,2.5}', NULL, 1)$$, '22000',
     'rule 7 of table of turns "bad" has 2.5 in column "path", which is not a whole number that fits a bigint'),
    ($$(7, '{1,2}', 'NaN', 1)$$, '22000',
     'rule 7 of table of turns "bad" has NaN in column "via_vertex", which is not a whole number that fits a bigint'),
    ($$(7, array_fill(1, '{101}'), NULL, 1)$$, '54000',
     'rule 7 of table of turns "bad" has a path of 101 edges, more than the limit of 100')
) v (rule, code, message);
SELECT throws_like($$INSERT INTO long_ban VALUES ('{1,3}', NULL); SELECT network_cost('chain', 1, 4)$$,
                   '%{1,3}%', 'edges that do not meet are an error that shows the rule');
SELECT throws_like($$INSERT INTO bad VALUES (7, '{1,3}', NULL, 1); SELECT roadknn_register_network('chain', turns => 'bad')$$,
                   '%{1,3}%', 'already at registration');
SELECT throws_ok($$INSERT INTO toll VALUES (1, NULL); SELECT network_cost('toll_fork', 1, 3)$$, '22004',
                 'row 2 of table of turns "toll" has NULL in column "to_edge"');
SELECT throws_ok(format($$UPDATE crews SET turnout = %L WHERE id = 2; SELECT nearest('street', 'crews', 'POINT(0 0)')$$, delay),
                 '22003', format('id 2 of POI source "crews" has %s in column "turnout", but a delay must be finite and not negative', delay))
FROM unnest('{-1,NaN,Infinity}'::text[]) delay;

-- The longest path that is allowed, along a line of 101 edges.
CREATE TABLE line AS SELECT id, id AS source, id + 1 AS target, 1 AS cost FROM generate_series(1, 101) id;
CREATE TABLE longest AS SELECT ARRAY(SELECT generate_series(1, 100)) AS path, 1000 AS cost;
DO $$ BEGIN PERFORM roadknn_register_network('line', turns => 'longest', directed => false); END $$;
SELECT is(ARRAY[network_cost('line', 1, 102), network_cost('line', 2, 102), network_cost('line', 102, 1)],
          '{1101,100,101}', 'a path of 100 edges');

INSERT INTO ban VALUES ('{1,99}', NULL), ('{98,2}', NULL);
SELECT is(network_cost('fork', 1, 3), 12::float8, 'a rule that names a missing edge is ignored');
SELECT is((SELECT count FROM roadknn_check('fork') WHERE problem LIKE '%rule%'), 2::bigint,
          'and roadknn_check counts it');
INSERT INTO fork VALUES (99, 2, 3, 1, 1);
SELECT is(network_cost('fork', 1, 3), 12::float8, 'until the edge exists');

SELECT * FROM finish();
ROLLBACK;
