-- The forms that POIs and origins come in, and snapping as PostGIS would do it.
\ir support/streets.sql
SELECT * FROM no_plan();

CREATE FUNCTION as_both(columns text, description text) RETURNS text LANGUAGE sql AS $$
    SELECT same_costs('clean', description, format('SELECT %s FROM spots WHERE pid <= 20', columns),
                      format('SELECT %s FROM spots WHERE pid > 20', columns))
$$;
SELECT as_both('pid, edge_id, fraction', 'an edge and a fraction');
SELECT as_both('pid AS poi_id, md5(pid::text) AS id, geom::geography', 'geography, beside a text id');
SELECT as_both('pid AS osm_id, ST_Transform(geom, 3857) AS way', 'another SRID');
SELECT as_both('pid AS gid, ST_Transform(geom, CASE pid % 2 WHEN 0 THEN 3879 ELSE 4326 END)', 'several SRIDs');
SELECT as_both('pid::numeric AS fid, ST_SetSRID(geom, 0)', 'no SRID');
SELECT as_both('pid AS "ID", ST_Force4D(ST_Multi(geom), 5, 6)', 'MultiPoints with Z and M');
SELECT as_both('pid, ST_Expand(geom, 1e-4)', 'polygons');
SELECT as_both('pid, ST_Multi(ST_Expand(geom, 1e-4))::geography', 'geography MultiPolygons');
SELECT as_both('pid, ST_MakeLine(ARRAY[ST_Translate(geom, 1e-3, 0), geom, ST_Translate(geom, -1e-3, 0)])', 'lines');
SELECT as_both('pid, ST_X(geom) AS lon, ST_Y(geom) AS lat', 'lon and lat');
SELECT as_both('pid, ST_Y(geom)::numeric AS "Latitude", ST_X(geom)::numeric AS "Longitude"', 'numeric, latitude first');
SELECT as_both($$pid, CASE pid % 3 WHEN 0 THEN edge_id END AS edge_id, fraction, ST_X(geom) AS lng, ST_Y(geom) AS lat,
                 CASE pid % 3 WHEN 0 THEN ST_Translate(geom, 1e-3, 0) WHEN 1 THEN geom ELSE 'POINT EMPTY' END AS geom$$,
               'the first place that each row has');
SELECT same_costs('SELECT way AS oneway, ST_Transform(geom, 3879) FROM streets', 'lon and lat on a projected network',
                  'SELECT id, ST_X(geom) AS lon, ST_Y(geom) AS lat FROM shops');
SELECT same_costs('clean', 'NULL and empty places are left out',
                  $$TABLE shops UNION ALL VALUES (98, NULL::geometry), (99, 'POLYGON EMPTY')$$,
                  $$TABLE homes UNION ALL VALUES (98, NULL::geometry), (99, 'MULTIPOINT EMPTY')$$);
SELECT same_costs('SELECT way AS oneway, ST_Transform(geom, 3879) FROM streets', 'and so are those off the Earth',
                  $$SELECT id, ST_X(geom) AS lon, ST_Y(geom) AS lat FROM shops
                    UNION ALL VALUES (97, 0, 0), (98, 25, 600), (99, 'NaN'::float8, 60)$$);

SELECT results_eq(format($$SELECT origin_id, poi_id, round(cost) FROM knn_join('clean', %L, 'homes', NULL) ORDER BY 1, 2$$, pois),
                  'SELECT origin_id, poi_id % 4, round(min(cost)) FROM truth GROUP BY 1, 2 ORDER BY 1, 2', description)
FROM (VALUES ('SELECT id % 4 AS id, geom FROM shops', 'rows that share an id are entrances'),
             ('SELECT id % 4 AS id, ST_Transform(ST_Collect(geom), 3857) FROM shops GROUP BY 1',
              'and so are the points of a MultiPoint')) v (pois, description);

SELECT results_eq(format($$SELECT pid::bigint, poi_id, round(cost) FROM spots, knn_network('clean', 'shops', %s, NULL)
                           WHERE pid > 20 ORDER BY 1, 2$$, origin),
                  'SELECT origin_id, poi_id, round(cost) FROM truth ORDER BY 1, 2', 'an origin given as ' || origin)
FROM unnest(ARRAY['geom', 'geom::geography', 'ST_Transform(geom, 3857)', 'ST_SetSRID(geom, 0)', 'ST_Expand(geom, 1e-4)',
                  'ST_AsEWKT(geom)', 'roadknn_on_edge(edge_id, fraction)']) origin;
SELECT results_eq(format($$SELECT origin_id + 20, poi_id, round(cost)
                           FROM knn_join('clean', 'shops', ARRAY(SELECT %s FROM spots WHERE pid > 20 ORDER BY pid), NULL)
                           ORDER BY 1, 2$$, origin),
                  'SELECT origin_id, poi_id, round(cost) FROM truth ORDER BY 1, 2', 'an array of ' || origin)
FROM unnest(ARRAY['geom', 'geom::geography', 'roadknn_on_edge(edge_id, fraction)']) origin;
SELECT results_eq(
    $$SELECT poi_id, round(cost) FROM knn_network('clean', 'SELECT id, id AS vertex_id FROM crossings WHERE id > 1', 1, NULL) ORDER BY 1$$,
    $$SELECT end_vid, round(agg_cost) FROM pgr_dijkstraCost('TABLE clean', 1, ARRAY(SELECT id FROM crossings)) ORDER BY 1$$,
    'vertex ids');

-- Keys

CREATE TABLE "Shop List" AS SELECT md5(id::text) AS name, geom FROM shops ORDER BY shops.id;
SELECT throws_like($$SELECT roadknn_register_pois('"Shop List"')$$, '%no id column', 'a table without an id is refused');
SELECT lives_ok(substring(hint_of($$SELECT roadknn_register_pois('"Shop List"')$$) FROM 'ALTER .*'), 'with the SQL that adds an id');
SELECT same_costs('clean', 'after which the table works', '"Shop List"');
CREATE TABLE keyed AS SELECT 'x' AS id, id AS number, geom FROM shops;
ALTER TABLE keyed ADD PRIMARY KEY (number);
SELECT same_costs('clean', 'an integer primary key of any name', 'keyed');
SELECT throws_like($$SELECT knn_network('clean', 'SELECT 1 AS id, ''24,9'' AS lng, ''60,2'' AS lat', 1)$$,
                   '%has type text%', 'coordinates as text are refused');

-- matching and snappable

CREATE TABLE amenities AS
SELECT pid, geom, CASE WHEN pid <= 10 THEN 'pharmacy' WHEN pid <= 30 THEN 'chemist''s' END AS "Amenity", pid <= 20 OR pid > 30 AS open
FROM spots;
SELECT same_costs('clean', 'matching keeps some POIs',
                  roadknn_register_pois('amenities', 'pharmacies', matching => '{"amenity": ["pharmacy", "chemist''s"], "open": true}'));
CREATE TABLE osm_lines AS
SELECT id, way AS oneway, CASE id WHEN 23 THEN 'motorway' ELSE 'residential' END AS highway, geom FROM streets
UNION ALL SELECT 99, 0, NULL, ST_MakeLine(ST_StartPoint(a.geom), ST_EndPoint(b.geom)) FROM streets a, streets b WHERE (a.id, b.id) = (1, 11);
SELECT same_costs(roadknn_register_network('osm_lines', 'roads', matching => '{"highway": ["residential", "motorway"]}'),
                  'matching keeps some edges');
SELECT roadknn_register_network('osm_lines', 'local', snappable => '{"highway": "residential"}') \gset
SELECT results_eq(
    $$SELECT edge_id = 23 FROM streets, unnest('{roads,local}'::text[]) WITH ORDINALITY n (name, place),
      roadknn_snap(name, ST_PointN(streets.geom, 2)) WHERE id = 23 ORDER BY place$$,
    ARRAY[true, false], 'snappable keeps points off the motorway');

-- Snapping, at a latitude where a degree east is half as long as one north

CREATE TABLE probes AS
SELECT n, ST_Point(24.9 + 0.012 * sin(n), 60.2 + 0.005 * cos(n * 1.7), 4326) AS geom FROM generate_series(1, 60) n;
CREATE TABLE nearest AS
SELECT n, min(ST_Distance(p.geom::geography, c.geom::geography)) AS metres FROM probes p, clean c GROUP BY n;
SELECT is((SELECT count(*)
           FROM probes p JOIN nearest USING (n),
                roadknn_snap(format('SELECT id, source, target, ST_Transform(geom, %s) FROM clean', srid), p.geom) s
                JOIN clean c ON c.id = s.edge_id
           WHERE abs(s.distance - metres) < 0.02
             AND ST_Distance(ST_LineInterpolatePoint(ST_Transform(c.geom, 3879), s.fraction), ST_Transform(s.geom, 3879)) < 0.02),
          60::bigint, 'distance, fraction and point of a snap in SRID ' || srid)
FROM unnest(ARRAY[4326, 3857, 3879]) srid;

SELECT * FROM finish();
