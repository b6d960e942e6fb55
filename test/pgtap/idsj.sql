-- idsj against pgRouting and values worked by hand, and the laziness of every wavefront.
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS pgrouting;
SELECT * FROM no_plan();

-- Whole costs, so that ties are real.
DO $$BEGIN PERFORM setseed(0.7); END$$;
CREATE TABLE grid AS
SELECT row_number() OVER () AS id, v AS source, v + step AS target, 2 + floor(2 * random()) AS cost,
       CASE WHEN random() < 0.2 THEN -1 ELSE 2 END AS reverse_cost,
       ST_MakeLine(ST_Point(v % 30, v / 30), ST_Point((v + step) % 30, (v + step) / 30)) AS geom
FROM generate_series(0, 899) v, unnest(ARRAY[1, 30]) step
WHERE v + step < 900 AND (step = 30 OR v % 30 < 29);
CREATE TABLE shops AS SELECT 1000 - v AS id, v AS vertex_id FROM generate_series(1, 899, 14) v;
CREATE TABLE depots AS SELECT v % 13 AS id, v AS vertex_id FROM generate_series(40, 899, 98) v;

CREATE TABLE pairs AS
SELECT direction, d.id::bigint AS origin, s.id::bigint AS poi, cost
FROM (SELECT 'outbound', start_vid, end_vid, agg_cost
      FROM pgr_dijkstraCost('SELECT * FROM grid', ARRAY(SELECT vertex_id FROM depots), ARRAY(SELECT vertex_id FROM shops))
      UNION ALL
      SELECT 'inbound', end_vid, start_vid, agg_cost
      FROM pgr_dijkstraCost('SELECT * FROM grid', ARRAY(SELECT vertex_id FROM shops), ARRAY(SELECT vertex_id FROM depots))
     ) costs (direction, depot, shop, cost)
JOIN depots d ON d.vertex_id = depot
JOIN shops s ON s.vertex_id = shop;

SELECT results_eq(
    format($$SELECT * FROM idsj('grid', 'shops', 'depots', direction => %L, algorithm => %L, once_per => %L)$$,
           direction, algorithm, side),
    format($$SELECT row_number() OVER (ORDER BY cost, %1$I)::integer, *
             FROM (SELECT DISTINCT ON (%1$I) origin, poi, cost FROM pairs WHERE direction = %2$L
                   ORDER BY %1$I, cost, origin, poi) best$$, side, direction),
    format('%s, %s, once per %s', algorithm, direction, side))
FROM unnest('{auto,ine,swh,lbc,swh_landmarks,lbc_landmarks,hierarchy}'::text[]) algorithm,
     unnest('{outbound,inbound}'::text[]) direction, unnest('{poi,origin}'::text[]) side;

-- One edge that costs 8 forwards and 16 backwards, with POIs at 1/8, 4/8 and 7/8.
CREATE TABLE street AS SELECT 1 AS id, 1 AS source, 2 AS target, 8 AS cost, 16 AS reverse_cost;
CREATE TABLE doors AS SELECT n AS id, 1 AS edge_id, n / 8.0::float8 AS fraction FROM unnest(ARRAY[1, 4, 7]) n;
CREATE FUNCTION on_street(options text) RETURNS text LANGUAGE sql AS $f$
    SELECT format($$SELECT origin_id::integer, poi_id::integer, cost::integer
                    FROM idsj('street', 'doors', ARRAY[roadknn_on_edge(1, 0.625), NULL, roadknn_on_edge(1, 0.25)]%s)$$,
                  options) $f$;
SELECT results_eq(on_street(''), 'VALUES (3, 1, 2), (1, 4, 2), (1, 7, 2)', 'ties go to the lower ids');
SELECT results_eq(on_street(', k => 1'), 'VALUES (3, 1, 2)', 'k counts pairs');
SELECT results_eq(on_street($$, once_per => 'origin', among => '{7}'$$), 'VALUES (1, 7, 2), (3, 7, 5)',
                  'among limits the partners');
SELECT results_eq(on_street($$, direction => 'inbound', max_cost => 1$$), 'VALUES (3, 1, 1), (1, 4, 1)',
                  'max_cost is included');
SELECT is_empty(on_street(', k => 0'), 'k => 0 has no rows');
SELECT is_empty($$SELECT * FROM idsj('grid', 'shops', '{}'::bigint[])$$, 'nor have no origins');

SELECT throws_like(on_street($$, once_per => 'pair'$$), 'unknown once_per "pair"');
SELECT throws_like(on_street($$, algorithm => 'gtree'$$), 'unknown algorithm "gtree"');
SELECT throws_like(on_street($$, algorithm => 'swh'$$), 'algorithm "swh" needs coordinates%');
SELECT throws_like(on_street(', k => -1'), 'k must not be negative%');
SELECT throws_like($$SELECT idsj('grid', 'shops', ARRAY[1, 5000])$$, 'origin 2 names unknown vertex 5000 %');

CREATE FUNCTION settled_by(query text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE query;
    RETURN (SELECT settled FROM roadknn_last_search());
END $$;

-- Calls with %s in the place of k.
CREATE TABLE calls AS
SELECT format($$idsj('grid', 'shops', 'depots', k => %%s, algorithm => %L)$$, algorithm) AS call
FROM unnest('{auto,ine,swh,lbc,swh_landmarks,lbc_landmarks}'::text[]) algorithm
UNION ALL
SELECT format($$knn_network('grid', 'shops', 460, k => %%s, algorithm => %L)$$, algorithm)
FROM unnest('{swh,lbc,issmta,bidirectional,ier_astar,swh_landmarks,lbc_landmarks}'::text[]) algorithm;

SELECT ok(first <= one AND 5 * first < whole, format('%s settles %s for one row of %s', call, first, whole))
FROM calls, settled_by('SELECT ' || format(call, 'NULL') || ' LIMIT 1') first,
     settled_by('SELECT ' || format(call, 1)) one, settled_by('SELECT ' || format(call, 'NULL')) whole;

-- Whether two cursors that are read in turn both give what the query gives alone.
CREATE FUNCTION interleaves(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    a refcursor; b refcursor; expected text; got text; rows integer := 0;
BEGIN
    OPEN a FOR EXECUTE query;
    OPEN b FOR EXECUTE query;
    FOR expected IN EXECUTE query LOOP
        FETCH a INTO got;
        IF got IS DISTINCT FROM expected THEN RETURN false; END IF;
        FETCH b INTO got;
        IF got IS DISTINCT FROM expected THEN RETURN false; END IF;
        rows := rows + 1;
    END LOOP;
    CLOSE a;
    CLOSE b;
    RETURN rows > 50;
END $$;
SELECT ok(interleaves('SELECT ' || format(call, 'NULL') || '::text'), 'two cursors on ' || call) FROM calls;

SELECT * FROM finish();
ROLLBACK;
