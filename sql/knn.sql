-- A square of streets, 100 m a side, with a spur. Costs are minutes.
--
--    4 <--3-- 3 --7-- 5
--    |        |
--    4        2
--    |        |
--    1 ---1-- 2
CREATE TABLE streets (id integer, source integer, target integer, cost float8, reverse_cost float8,
                      geom geometry(LineString, 32632));
INSERT INTO streets VALUES
    (10, 1, 2, 1, 1, 'LINESTRING(500000 100, 500100 100)'),
    (20, 2, 3, 2, 2, 'LINESTRING(500100 100, 500100 200)'),
    (30, 3, 4, 3, -1, 'LINESTRING(500100 200, 500000 200)'),
    (40, 4, 1, 4, 4, 'LINESTRING(500000 200, 500000 100)'),
    (50, 3, 5, 7, 7, 'LINESTRING(500100 200, 500200 200)');
CREATE TABLE shops (id integer, kind text, vertex_id integer, edge_id integer, fraction float8,
                    geom geometry(Point, 32632));
INSERT INTO shops VALUES
    (1, 'baker', 4, NULL, NULL, NULL),
    (2, 'baker', NULL, 20, 0.5, NULL),
    (3, 'grocer', NULL, NULL, NULL, 'POINT(500150 210)'),
    (4, 'grocer', NULL, NULL, NULL, NULL);

-- Each kind of location. From vertex 1 the shops cost 4, 1 + 1, and 1 + 2 + 3.5.
SELECT * FROM knn_network('streets', 'shops', 1);
SELECT * FROM knn_network('streets', 'shops', 1::bigint, k => NULL);
SELECT * FROM knn_network('streets', 'shops', roadknn_on_edge(30, 0.5), k => 3);
SELECT * FROM knn_network('streets', 'shops', ST_Point(500025, 90, 32632), k => 3);
SELECT * FROM knn_network('streets', 'shops', ST_Point(500025, 90), k => 1);
SELECT poi_id, round(cost::numeric, 6) AS cost
FROM knn_network('streets', 'shops', ST_Transform(ST_Point(500025, 90, 32632), 4326)::geography);
SELECT * FROM knn_network('streets', 'shops', '5');
SELECT * FROM knn_network('streets', 'shops', 'MULTIPOINT(500000 200, 500200 200)', k => 3);
SELECT count(*) FROM knn_network('streets', 'shops', NULL);
SELECT count(*) FROM knn_network('streets', 'shops', 'POINT EMPTY'::geometry);

-- The options.
SELECT * FROM knn_network('streets', 'shops', 3, k => 3);
SELECT * FROM knn_network('streets', 'shops', 3, k => 3, direction => 'inbound');
SELECT * FROM knn_network('streets', 'shops', 1, k => NULL, max_cost => 4);
SELECT * FROM knn_network('streets', 'shops', 1, k => 2, among => ARRAY[3, NULL, 1, 99]);
SELECT count(*) FROM knn_network('streets', 'shops', 1, among => '{}');
SELECT count(*) FROM knn_network('streets', 'shops', 1, k => 0);

-- Options, and sources, that change from row to row.
SELECT v.*, n.*
FROM (VALUES (1, 'outbound', 'baker'), (3, 'inbound', 'baker'), (3, 'inbound', 'grocer')) v (origin, way, kind),
     knn_network('streets', format('SELECT * FROM shops WHERE kind = %L', kind), origin, 2, direction => way) n;

-- In a select list.
SELECT origin, knn_network('streets', 'shops', origin, k => NULL) FROM generate_series(1, 2) origin LIMIT 4;

-- Batches. Origin 7 has two entrances.
SELECT * FROM knn_join('streets', 'shops', ARRAY[5, NULL, 1], k => 2);
SELECT * FROM knn_join('streets', 'shops',
                       'SELECT * FROM (VALUES (7, 4), (6, 2), (7, 5)) v (id, vertex_id)', k => 3);
SELECT knn_join('streets', 'shops', '{1,5}') LIMIT 1;

SELECT edge_id, fraction, distance, ST_AsEWKT(geom) FROM roadknn_snap('streets', ST_Point(500025, 90, 32632));

-- Registered, under several names.
SELECT roadknn_register_network('streets');
SELECT roadknn_register_network('streets', name => 'Walk', directed => false);
SELECT roadknn_register_pois('shops', name => 'bakers', matching => '{"KIND": ["baker"]}');
SELECT name, kind, relation, cost, directed, matching, max_snap_distance FROM roadknn_sources ORDER BY name;
SELECT * FROM knn_network('walk', 'bakers', 3, k => 3, direction => 'inbound');
SELECT algorithm FROM roadknn_last_search();
SELECT * FROM knn_network('public.streets', 'bakers', 1, algorithm => 'ine');
SELECT algorithm, settled FROM roadknn_last_search();
SELECT roadknn_warm('streets', 'bakers');
SELECT part, shared FROM roadknn_cache WHERE network = 'streets' AND part LIKE 'answers%' ORDER BY part;

UPDATE streets SET cost = 10 WHERE id = 10;
SELECT * FROM knn_network('streets', 'bakers', 1, k => 2);

EXPLAIN SELECT * FROM knn_network('streets', 'bakers', 1, k => 7);

SELECT roadknn_unregister('walk');
SELECT count(*) FROM roadknn_cache WHERE network = 'walk';
DROP TABLE streets, shops;
SELECT count(*) FROM roadknn_sources;
