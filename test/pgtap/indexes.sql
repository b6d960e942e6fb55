-- The indexed algorithms in SQL: what they put in the cache, that they follow changes, and refusals.
SET client_min_messages = warning;
SELECT plan(15);

CREATE TABLE town AS
SELECT row_number() OVER (ORDER BY a, b) AS id, a AS source, b AS target,
       (10 + (a * 7 + b * 13) % 17)::float8 AS cost,
       CASE WHEN (a + 2 * b) % 7 = 0 THEN -1 ELSE 10 + (a + b) % 5 END::float8 AS reverse_cost,
       ST_MakeLine(ST_Point(a % 16 * 10, a / 16 * 10), ST_Point(b % 16 * 10, b / 16 * 10)) AS geom
FROM generate_series(0, 255) a, LATERAL (VALUES (a + 1), (a + 16)) next (b)
WHERE b < 256 AND (b = a + 16 OR b % 16 > 0);
ALTER TABLE town ADD PRIMARY KEY (id);
CREATE TABLE schools (id integer PRIMARY KEY, vertex_id bigint);
INSERT INTO schools SELECT n, n * 53 % 256 FROM generate_series(1, 9) n;
DO $$ BEGIN PERFORM roadknn_register_network('town'), roadknn_register_pois('schools'); END $$;

-- The algorithms that differ from plain expansion over a fresh reading of the tables.
CREATE FUNCTION wrong() RETURNS text[] LANGUAGE sql AS $$
    WITH origins AS (SELECT ARRAY(SELECT generate_series(0::bigint, 255, 5)) AS ids)
    SELECT ARRAY(
        SELECT name
        FROM origins, unnest('{gtree, road, ier_gtree, ier_labels, ier_hierarchy, ier_tnr, disbrw,
                               disbrw_objects, voronoi}'::text[]) name
        WHERE ARRAY(SELECT j FROM knn_join('town', 'schools', ids, 3, algorithm => name) j ORDER BY j)
           <> ARRAY(SELECT j FROM knn_join('TABLE town', 'TABLE schools', ids, 3, algorithm => 'ine') j
                    ORDER BY j))
$$;

-- How often the partition, the G-tree and its occurrence lists have been built.
CREATE FUNCTION builds() RETURNS bigint[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT (SELECT max(builds) FROM roadknn_cache WHERE network = 'town' AND part = name)
                 FROM unnest('{partition, gtree, occurrences}'::text[]) name)
$$;

SELECT is(builds(), '{NULL, NULL, NULL}', 'registration builds no G-tree');
SELECT is(wrong(), '{}', 'all agree');
SELECT set_has($$SELECT part FROM roadknn_cache WHERE network = 'town' AND shared AND bytes > 0$$,
               $$SELECT unnest('{partition, gtree, occurrences, route_overlay, association_directory,
                                 labels, silc, transit_nodes, object_hierarchy, voronoi}'::text[])$$, 'each index is in the shared cache');
SELECT is(wrong(), '{}', 'all agree from the cache');
SELECT is(builds(), '{1, 1, 1}', 'nothing is built twice');

UPDATE schools SET vertex_id = 255 - vertex_id WHERE id < 4;
SELECT is(wrong(), '{}', 'all follow the POIs');
SELECT is(builds(), '{1, 1, 2}', 'which leaves the network''s indexes alone');

UPDATE town SET cost = cost + 30 WHERE id % 3 = 0;
SELECT is(wrong(), '{}', 'all follow the costs');
SELECT is(builds(), '{1, 2, 3}', 'which leaves the partition alone');

INSERT INTO town VALUES (1000, 0, 202, 1, 1, 'LINESTRING(0 0, 100 120)');
SELECT is(wrong(), '{}', 'all follow a new road');

SELECT throws_like($$SELECT * FROM knn_network('town', 'schools', 1, algorithm => 'ier_phl')$$,
                   '%"ier_phl" needs a network that is the same in both directions%', 'PHL refuses one-way streets');
DO $$ BEGIN PERFORM roadknn_register_network('town', name => 'paths', directed => false); END $$;
SELECT results_eq($$SELECT * FROM knn_join('paths', 'schools', '{0, 100, 255}'::bigint[], 9, algorithm => 'ier_phl')$$,
                  $$SELECT * FROM knn_join('paths', 'schools', '{0, 100, 255}'::bigint[], 9, algorithm => 'ine')$$,
                  'and takes the same table as an undirected network');

SELECT throws_like(
    $$SELECT * FROM knn_network('SELECT source, target, cost, reverse_cost FROM town', 'schools', 1,
                                algorithm => 'ier_gtree')$$,
    '%"ier_gtree" needs coordinates%', 'IER needs geometry');
SELECT throws_like(
    $$SELECT * FROM knn_network('SELECT n AS source, (n * m + 1) % 5003 AS target, 1 AS cost, 1 AS reverse_cost
                                 FROM generate_series(0, 5002) n, unnest(ARRAY[1, 37, 1021]) m',
                                'schools', 1, algorithm => 'road')$$,
    '%no small cuts%', 'a graph unlike roads is refused');
SELECT throws_like(
    $$SELECT * FROM knn_network('SELECT ST_MakeLine(ST_Point(n, 0), ST_Point(n + 1, 0)) AS geom,
                                        n AS source, n + 1 AS target FROM generate_series(0, 29999) n',
                                'schools', 1, algorithm => 'disbrw')$$,
    '%30001 vertices would take about % min to build, and % MB', 'disbrw says what it would take');

SELECT * FROM finish();
