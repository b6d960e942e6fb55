-- What users are told about the rules of the road. test/pgtap/road_rules.sql checks the costs.
CREATE TABLE roads (id integer, source integer, target integer, cost float8, reverse_cost float8);
INSERT INTO roads VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 3, 4, 1, 1);
CREATE TABLE turns (from_edge integer, to_edge integer);
SELECT roadknn_register_network('roads', turns => 'turns');
SELECT roadknn_register_network('roads', name => 'taxi', u_turn_cost => 5);

-- Columns that may mean something, and are not used.
SELECT network_cost('SELECT *, 1 AS local_only FROM roads', 1, 2);
SELECT * FROM knn_network('taxi', $$SELECT 7 AS id, 1 AS edge_id, 0.5 AS fraction, 'north' AS side$$, 1);

-- Bad rules.
INSERT INTO turns VALUES (1, NULL);
SELECT network_cost('roads', 1, 2);
UPDATE turns SET to_edge = 3;
SELECT network_cost('roads', 1, 2);
UPDATE turns SET to_edge = 99;
SELECT severity, problem, count, examples FROM roadknn_check('roads');

DROP TABLE turns;
SELECT network_cost('roads', 1, 2);
DROP TABLE roads;
