-- Every query function under the rules of the road, in a town, against pgRouting. Its Dijkstra runs
-- on a graph that is built here, with a node for each direction of each edge.
\ir support/streets.sql
SELECT * FROM no_plan();

ALTER TABLE clean ADD local_only boolean;
UPDATE clean SET local_only = id % 9 = 0;

CREATE TABLE arcs AS
SELECT 2 * id + back::int AS arc, id AS edge, back, local_only,
       CASE WHEN back THEN target ELSE source END AS tail, CASE WHEN back THEN source ELSE target END AS head,
       CASE WHEN back THEN reverse_cost ELSE cost END AS cost, cost > 0 AND reverse_cost > 0 AS two_way
FROM clean, unnest('{f,t}'::boolean[]) back
WHERE CASE WHEN back THEN reverse_cost ELSE cost END > 0;

-- One turn in seven is banned, and as many have a price.
CREATE TABLE turns AS
SELECT row_number() OVER () AS id, ARRAY[a.edge, b.edge] AS path, CASE WHEN lot = 1 THEN 45.0::float8 END AS cost
FROM arcs a JOIN arcs b ON b.tail = a.head AND b.edge <> a.edge,
     LATERAL (SELECT (a.arc * a.arc + 3 * b.arc) % 7) l (lot)
WHERE lot < 2;

ALTER TABLE spots ADD side text, ADD wait float8;
UPDATE spots SET side = (ARRAY['l', 'r', 'b'])[1 + pid % 3], wait = CASE WHEN pid <= 20 THEN pid * 13 % 50 ELSE 0 END;
DROP TABLE shops, homes, truth;
CREATE TABLE shops AS SELECT pid AS id, edge_id, fraction, side, wait FROM spots WHERE pid <= 20;
CREATE TABLE homes AS SELECT pid AS id, edge_id, fraction FROM spots WHERE pid BETWEEN 21 AND 35;
UPDATE spots SET side = 'b' WHERE pid > 20;

-- A route is in stage 0 on the local streets that it starts on, in 1 on others, and in 2 on local ones again.
CREATE TABLE steps AS
SELECT a.arc AS from_arc, stage, b.arc AS to_arc, b.cost,
       CASE WHEN NOT b.local_only THEN 1 WHEN stage = 0 THEN 0 ELSE 2 END AS next_stage,
       CASE WHEN a.edge = b.edge THEN 60 ELSE coalesce(t.cost, 0) END AS turn
FROM arcs a JOIN arcs b ON b.tail = a.head LEFT JOIN turns t ON t.path = ARRAY[a.edge, b.edge],
     generate_series(0, 2) stage
WHERE (t.id IS NULL OR t.cost IS NOT NULL) AND (stage < 2 OR b.local_only);

-- Driving on the right, a place on the right of an edge is served in the edge's own direction.
CREATE TABLE stops AS
SELECT pid, wait, arc, local_only, cost, CASE WHEN back THEN 1 - fraction ELSE fraction END AS along
FROM spots JOIN arcs ON edge = edge_id
WHERE side = 'b' OR NOT two_way OR back = (side = 'l');

-- Node 3 * arc + stage is the end of an arc. A trip starts at node -pid and ends at -100 - pid.
CREATE TABLE oracle_graph AS
SELECT row_number() OVER () AS id, * FROM (
    SELECT 3 * from_arc + stage, 3 * to_arc + next_stage, turn + cost FROM steps
    UNION ALL SELECT -pid, 3 * arc + (NOT local_only)::int, wait + (1 - along) * cost FROM stops
    UNION ALL SELECT 3 * from_arc + stage, -100 - pid, turn + along * p.cost + wait FROM steps JOIN stops p ON arc = to_arc
    UNION ALL SELECT -a.pid, -100 - b.pid, a.wait + (b.along - a.along) * a.cost + b.wait
              FROM stops a JOIN stops b USING (arc) WHERE a.along <= b.along) e (source, target, cost);

CREATE TABLE truth AS
SELECT direction, h.id::bigint AS origin_id, s.id::bigint AS poi_id, agg_cost AS cost
FROM pgr_dijkstraCost('TABLE oracle_graph', ARRAY(SELECT -pid FROM spots), ARRAY(SELECT -100 - pid FROM spots)),
     homes h, shops s, unnest('{outbound,inbound}'::text[]) direction
WHERE (-start_vid, -100 - end_vid) = (CASE direction WHEN 'outbound' THEN h.id ELSE s.id END,
                                      CASE direction WHEN 'outbound' THEN s.id ELSE h.id END);
SELECT cmp_ok((SELECT count(*) FROM truth), '>', 500::bigint, 'most of the 600 trips are possible');

DO $$ BEGIN
    PERFORM roadknn_register_network('clean', turns => 'turns', u_turn_cost => 60, driving_side => 'right');
    PERFORM roadknn_register_pois('shops', delay => 'wait');
END $$;
CREATE VIEW places AS SELECT id::bigint AS origin_id, roadknn_on_edge(edge_id, fraction) AS place FROM homes;
CREATE VIEW directions AS SELECT unnest('{outbound,inbound}'::text[]) AS direction;

-- Both queries give ids and then a cost. $1 in them stands for the direction.
CREATE FUNCTION agrees(ours text, theirs text, description text) RETURNS SETOF text LANGUAGE sql AS $f$
    SELECT bag_eq(format(shape, replace(ours, '$1', quote_literal(direction))),
                  format(shape, replace(theirs, '$1', quote_literal(direction))), description || ', ' || direction)
    FROM directions,
         (VALUES ('SELECT a::bigint, b::bigint, round(cost::numeric, 5) FROM (%s) q (a, b, cost)')) s (shape)
$f$;
\set all_pairs '''SELECT origin_id, poi_id, cost FROM truth WHERE direction = $1'''
\set nearest_3 '''SELECT origin_id, poi_id, cost FROM (SELECT *, rank() OVER (PARTITION BY origin_id ORDER BY cost) FROM truth WHERE direction = $1) r WHERE rank <= 3'''

SELECT agrees(format($$SELECT origin_id, poi_id, cost FROM places, knn_network('clean', 'shops', place, NULL, direction => $1, algorithm => %L)$$, algorithm),
              :all_pairs, 'knn_network by ' || algorithm)
FROM unnest('{auto,ine,hierarchy,swh,lbc,issmta,bidirectional,ier_astar,swh_landmarks,lbc_landmarks,gtree,road,ier_gtree,ier_labels,ier_hierarchy,ier_tnr,voronoi}'::text[]) algorithm;

SELECT agrees($$SELECT origin_id, poi_id, cost FROM knn_join('clean', 'shops', 'homes', 3, direction => $1)$$,
              :nearest_3, 'knn_join');
SELECT agrees(format($$SELECT origin_id, poi_id, cost FROM places, knn_paths('clean', 'shops', place, 3, direction => $1, algorithm => %L)$$, algorithm),
              :nearest_3, 'knn_paths by ' || algorithm)
FROM unnest('{ine,hierarchy}'::text[]) algorithm;
SELECT agrees(format($$SELECT origin_id, target_id, cost FROM places, network_paths('clean', place, 'shops', $1, %L)$$, algorithm),
              :all_pairs, 'network_paths by ' || algorithm)
FROM unnest('{auto,ssmta,hierarchy}'::text[]) algorithm;
SELECT is_empty(
    $$SELECT origin_id, edges FROM directions, places, network_paths('clean', place, 'shops', direction)
      WHERE EXISTS (SELECT FROM generate_subscripts(edges, 1) i JOIN turns t ON t.path = edges[i:i + 1] AND t.cost IS NULL)$$,
    'no route makes a banned turn');
SELECT agrees($$SELECT * FROM (SELECT origin_id, id, wait + CASE $1 WHEN 'outbound' THEN network_cost('clean', place, shop)
                                                                    ELSE network_cost('clean', shop, place) END AS cost
                               FROM places, shops, LATERAL (SELECT roadknn_on_edge(edge_id, fraction)) s (shop)
                               WHERE side = 'b') c WHERE cost IS NOT NULL$$,
              :all_pairs || ' AND poi_id % 3 = 2', 'network_cost');

SELECT agrees($$SELECT origin_id, poi_id, cost FROM idsj('clean', 'shops', 'homes', direction => $1)$$,
              $$SELECT DISTINCT ON (poi_id) origin_id, poi_id, cost FROM truth WHERE direction = $1 ORDER BY poi_id, cost$$,
              'idsj for each POI');
SELECT agrees($$SELECT origin_id, poi_id, cost FROM idsj('clean', 'shops', 'homes', direction => $1, once_per => 'origin')$$,
              $$SELECT DISTINCT ON (origin_id) origin_id, poi_id, cost FROM truth WHERE direction = $1 ORDER BY origin_id, cost$$,
              'idsj for each origin');

CREATE VIEW friends AS SELECT * FROM homes WHERE id <= 24;
SELECT agrees(format($$SELECT 0, poi_id, cost FROM ann_%s('clean', 'shops', 'friends', NULL, direction => $1)$$, aggregate),
              format($$SELECT 0, poi_id, %s(cost) FROM truth WHERE direction = $1 AND origin_id <= 24
                       GROUP BY poi_id HAVING count(*) = 4$$, aggregate), 'ann_' || aggregate)
FROM unnest('{sum,max}'::text[]) aggregate;
SELECT cmp_ok((SELECT cost FROM ann_center('clean', 'friends', aggregate)), '<=',
              (SELECT min(CASE aggregate WHEN 'sum' THEN total - 4 * wait ELSE worst - wait END) + 1e-6
               FROM (SELECT poi_id AS id, sum(cost) AS total, max(cost) AS worst FROM truth
                     WHERE direction = 'outbound' AND origin_id <= 24 GROUP BY 1 HAVING count(*) = 4) t JOIN shops USING (id)),
              'the centre is no worse than any shop: ' || aggregate)
FROM unnest('{sum,max}'::text[]) aggregate;
SELECT ok(abs(c.cost - (SELECT CASE aggregate WHEN 'sum' THEN sum(trip) ELSE max(trip) END
                        FROM places, network_cost('clean', place, roadknn_on_edge(edge_id, fraction)) trip
                        WHERE origin_id <= 24)) < 1e-6,
          'and costs what the trips to it cost: ' || aggregate)
FROM unnest('{sum,max}'::text[]) aggregate, ann_center('clean', 'friends', aggregate) c;

SELECT agrees($$SELECT id, poi_id, 0 FROM homes h JOIN knn_catchments('clean', 'shops', direction => $1) c
                ON c.edge_id = h.edge_id AND h.fraction BETWEEN from_fraction AND to_fraction$$,
              $$SELECT DISTINCT ON (origin_id) origin_id, poi_id, 0 FROM truth WHERE direction = $1 ORDER BY origin_id, cost$$,
              'each home lies in the catchment of its nearest shop');

DO $$ BEGIN PERFORM roadknn_warm('clean', 'shops'); END $$;
SELECT agrees($$SELECT origin_id, poi_id, cost FROM knn_join('clean', 'shops', 'homes', 3, direction => $1)$$,
              :nearest_3, 'knn_join from the warmed cache');

-- pgr_trsp knows turn rules alone, makes no U-turn, and takes a very high cost for a ban. It is
-- called for one pair at a time: for many, pgRouting 3.4 cuts the start off some paths.
DO $$ BEGIN PERFORM roadknn_register_network('clean', name => 'plain', turns => 'turns', local_only => '', u_turn_cost => 1e7); END $$;
SELECT bag_eq(
    $$SELECT a, b, round(network_cost('plain', a, b)::numeric, 5)
      FROM generate_series(1::bigint, 121, 17) a, generate_series(3::bigint, 121, 17) b WHERE network_cost('plain', a, b) < 1e7$$,
    $$SELECT a, b, round(agg_cost::numeric, 5)
      FROM generate_series(1::bigint, 121, 17) a, generate_series(3::bigint, 121, 17) b,
           pgr_trsp('SELECT id, source, target, cost, reverse_cost FROM clean',
                    'SELECT id, path, coalesce(cost, 1e7) AS cost FROM turns', a, b)
      WHERE edge = -1 AND agg_cost < 1e7$$,
    'costs between vertices are those of pgr_trsp');

SELECT * FROM finish();
