-- The queries of the demo. The scene has made the tables amenities, home and friends, and has named
-- the edge table, the options to register it with, and the kind of amenity to look for.

\set ECHO queries

\echo '\n-- Registering is like CREATE INDEX: optional, and it makes queries fast. Costs are metres.'
SELECT roadknn_register_network(:'edges', name => 'roads', :options),
       roadknn_register_pois('amenities', name => 'places',
                             matching => jsonb_build_object('amenity', :'kind'));

\echo '-- The three nearest to home by road.'
SELECT n.rank, a.name, round(n.cost) AS road_m,
       round(ST_Distance(a.geom::geography, home.geom::geography)) AS straight_m
FROM home
CROSS JOIN LATERAL knn_network('roads', 'places', home.geom, k => 3) n
JOIN amenities a ON a.id = n.poi_id
ORDER BY n.rank;

\echo '-- The three that PostGIS finds in a straight line, and how far they are by road.'
SELECT a.name, round(n.cost) AS road_m,
       round(ST_Distance(a.geom::geography, home.geom::geography)) AS straight_m
FROM home
JOIN amenities a ON a.amenity = :'kind'
LEFT JOIN LATERAL knn_network('roads', 'places', home.geom, among => ARRAY[a.id]) n ON true
ORDER BY straight_m LIMIT 3;

\echo '-- Who can deliver to home soonest? One-way streets make that another question.'
SELECT n.rank, a.name, round(n.cost) AS road_m
FROM home
CROSS JOIN LATERAL knn_network('roads', 'places', home.geom, k => 3, direction => 'inbound') n
JOIN amenities a ON a.id = n.poi_id
ORDER BY n.rank;

\echo '-- The nearest one for every stretch of road at once: who serves the most?'
SELECT a.name, count(*) AS stretches, round(avg(n.cost)) AS average_m
FROM :edges e
CROSS JOIN LATERAL knn_network('roads', 'places', ST_LineInterpolatePoint(e.geom, 0.5)) n
JOIN amenities a ON a.id = n.poi_id
GROUP BY a.id ORDER BY stretches DESC, a.id LIMIT 3;

\echo '-- Where should the friends meet, so that the longest trip is shortest?'
SELECT ST_AsText(geom, 5) AS meeting_point, round(cost) AS longest_trip_m
FROM ann_center('roads', 'friends', aggregate => 'max');

\set ECHO none
