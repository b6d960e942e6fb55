CREATE TABLE roads (id integer, source integer, target integer, cost float8, geom geometry(LineString, 4326));
INSERT INTO roads VALUES (1, 1, 2, 5, 'LINESTRING(7 46, 7.001 46)');
CREATE TABLE stops (id integer, vertex_id integer);
INSERT INTO stops VALUES (1, 2);

-- Arguments
SELECT * FROM knn_network('nowhere', 'stops', 1);
SELECT * FROM knn_network(NULL, 'stops', 1);
SELECT * FROM knn_network('roads', 'stops', 3);
SELECT * FROM knn_network('roads', 'stops', roadknn_on_edge(2, 0.5));
SELECT * FROM knn_network('roads', 'stops', roadknn_on_edge(1, 1.5));
SELECT * FROM knn_network('roads', 'stops', 1, k => -1);
SELECT * FROM knn_network('roads', 'stops', 1, max_cost => 'NaN');
SELECT * FROM knn_network('roads', 'stops', 1, direction => 'sideways');
SELECT * FROM knn_join('roads', 'stops', ARRAY[1, 3]);
\set VERBOSITY terse
SELECT * FROM knn_network('roads', 'stops', 1, algorithm => 'magic');
\set VERBOSITY default

-- Edges
SELECT * FROM knn_network('SELECT id, source, cost FROM roads', 'stops', 1);
SELECT * FROM knn_network('SELECT id, source, target FROM roads', 'stops', 1);
SELECT * FROM knn_network('SELECT id, source, target, cost::text FROM roads', 'stops', 1);
SELECT * FROM knn_network('SELECT id, source, target, ''NaN''::float8 AS cost FROM roads', 'stops', 1);
SELECT * FROM knn_network('SELECT id, source, NULL::integer AS target, cost FROM roads', 'stops', 1);
SELECT * FROM knn_network('TABLE roads UNION ALL TABLE roads', 'stops', 1);
SELECT * FROM knn_network('SELECT id, source, target, cost FROM roads', 'stops', ST_Point(7, 46, 4326));
SELECT * FROM knn_network('WITH gone AS (DELETE FROM roads RETURNING *) TABLE gone', 'stops', 1);
SELECT * FROM knn_network('TABLE roads; DROP TABLE roads', 'stops', 1);

-- POIs
SELECT * FROM knn_network('roads', 'SELECT 1 AS id', 1);
SELECT * FROM knn_network('roads', 'SELECT 8 AS id, 1 AS edge_id, -0.5 AS fraction', 1);

-- Off the network: no row, and one warning for the statement.
SELECT * FROM knn_network('roads', 'TABLE stops UNION ALL VALUES (2, 77), (3, 78)', 1, k => 5);
SELECT count(*) FROM generate_series(1, 3) n, knn_network('roads', 'stops', ST_Point(46, 7 + n * 0, 4326));

-- Nothing to find is no error.
SELECT count(*) FROM knn_network('TABLE roads LIMIT 0', 'stops', ST_Point(7, 46, 4326));
SELECT count(*) FROM knn_network('roads', 'TABLE stops LIMIT 0', ST_Point(7, 46, 4326));

-- Registration
SELECT roadknn_register_network('roads', cost => 'minutes');
SELECT roadknn_register_network('roads', name => 'stops');
SELECT roadknn_register_network('roads', max_snap_distance => -1);
SELECT roadknn_register_pois('stops', matching => '["id"]');
SELECT roadknn_register_pois('stops', matching => '{"id; DROP TABLE roads": 1}');
SELECT roadknn_unregister('roads');
SELECT roadknn_warm('roads');

DROP TABLE roads, stops;
