-- Sets the scene on an imported map: picks a kind of amenity, a home and some friends.

SET client_min_messages = warning;

CREATE TABLE amenities AS
SELECT id, coalesce(name, '(no name)') AS name, tags ->> 'amenity' AS amenity,
       ST_PointOnSurface(geom) AS geom
FROM pois WHERE tags ->> 'amenity' IS NOT NULL;
ALTER TABLE amenities ADD PRIMARY KEY (id);
CREATE INDEX ON amenities USING gist ((geom::geography));

CREATE TABLE water AS
SELECT geom FROM pois
WHERE tags ->> 'natural' = CASE ST_Dimension(geom) WHEN 2 THEN 'water' ELSE 'coastline' END
   OR tags ->> 'waterway' = 'river';
ANALYZE amenities;

DO $$ BEGIN
  IF NOT EXISTS (SELECT FROM amenities) THEN
    RAISE 'this map has no amenities to look for'
      USING HINT = 'Use an extract that keeps the objects tagged amenity=*.';
  END IF;
END $$;

-- Pharmacies if there are a few, else whatever is commonest.
SELECT amenity AS kind FROM amenities GROUP BY amenity
ORDER BY amenity = 'pharmacy' AND count(*) >= 4 DESC, count(*) DESC, amenity LIMIT 1 \gset

-- The importer's network is in seconds. The tour compares with straight lines, so it takes metres.
SELECT format('turns => ''car_turns'', snappable => %L, island_size => %s', snappable, island_size)
       AS rules
FROM roadknn_sources WHERE name = 'car' \gset

SELECT FROM roadknn_register_network('car', name => 'roads', cost => 'length_m', :rules),
            roadknn_register_pois('amenities', name => 'places',
                                  matching => jsonb_build_object('amenity', :'kind')) \gset

-- Home is a spot near the middle where the straight line misleads most.
CREATE TABLE home AS
WITH middle AS (
  SELECT ST_GeometricMedian(ST_Collect(geom)) AS geom FROM amenities WHERE amenity = :'kind'),
spots AS (
  SELECT ST_LineInterpolatePoint(geom, 0.5) AS geom FROM car WHERE snappable AND NOT local_only
  ORDER BY geom <-> (TABLE middle) LIMIT 1500)
SELECT s.geom
FROM spots s
CROSS JOIN LATERAL (SELECT id FROM amenities WHERE amenity = :'kind'
                    ORDER BY geom::geography <-> s.geom::geography LIMIT 1) straight
LEFT JOIN LATERAL knn_network('roads', 'places', s.geom) best ON true
LEFT JOIN LATERAL knn_network('roads', 'places', s.geom, among => ARRAY[straight.id]) misled ON true
ORDER BY misled.cost / (best.cost + 500) DESC NULLS LAST, s.geom LIMIT 1;

-- One friend in each quarter of the compass, about 600 m away.
CREATE TABLE friends AS
SELECT id, snapped.geom
FROM home, generate_series(1, 4) id,
     roadknn_snap('roads', ST_Project(home.geom::geography, 600, radians(90 * id - 35))::geometry) snapped;

SELECT FROM roadknn_unregister('roads') a, roadknn_unregister('places') b \gset
RESET client_min_messages;

\set edges car
\set options 'cost => \'length_m\', ' :rules
\set credit '© OpenStreetMap contributors, ODbL'
\echo 'The roads that a car may use. Home is a central spot where the straight line misleads.'
