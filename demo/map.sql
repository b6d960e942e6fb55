-- Draws the demo's answers as an SVG picture. Every element is built by xmlelement, which
-- escapes the names that come from the data.

\set width 960
\set height 620

CREATE TEMP TABLE routes AS
SELECT r.rank, r.poi_id, r.cost, r.geom
FROM home, knn_paths('roads', 'places', home.geom, k => 3) r;

-- What is nearest in a straight line, and the route to it if there is one.
CREATE TEMP TABLE straight AS
SELECT a.id AS poi_id, a.metres, ST_MakeLine(home.geom, a.geom) AS line, r.cost, r.geom
FROM home
CROSS JOIN LATERAL (SELECT id, geom, ST_Distance(geom::geography, home.geom::geography) AS metres
                    FROM amenities WHERE amenity = :'kind' ORDER BY metres LIMIT 1) a
LEFT JOIN LATERAL knn_paths('roads', 'places', home.geom, among => ARRAY[a.id]) r ON true;

CREATE TEMP TABLE meeting AS SELECT geom FROM ann_center('roads', 'friends', aggregate => 'max');

CREATE TEMP TABLE catchments (poi_id bigint, geom geometry);
\if :catchments
INSERT INTO catchments SELECT poi_id, geom FROM knn_catchments('roads', 'places');
\endif

-- The centre of the picture, and its pixels per degree. The margin leaves room for labels.
CREATE TEMP TABLE frame AS
SELECT ST_X(centre) AS lon, ST_Y(centre) AS lat, shrink * per_lat AS per_lon, per_lat,
       ST_Expand(centre, :width / (shrink * per_lat) / 2, :height / per_lat / 2) AS box
FROM (SELECT ST_Envelope(ST_Collect(geom)) AS extent
      FROM (SELECT geom FROM routes UNION ALL SELECT geom FROM straight
            UNION ALL SELECT line FROM straight UNION ALL SELECT geom FROM friends
            UNION ALL SELECT geom FROM meeting) shown) e,
     ST_Centroid(extent) centre,
     cos(radians(ST_Y(centre))) shrink,
     least((:width - 200) / (shrink * greatest(ST_XMax(extent) - ST_XMin(extent), 0.002)),
           (:height - 130) / greatest(ST_YMax(extent) - ST_YMin(extent), 0.002)) per_lat;

-- To pixels from the centre, north up. ST_AsSVG turns y over.
CREATE FUNCTION pg_temp.pixels(g geometry) RETURNS geometry LANGUAGE sql AS $$
  SELECT ST_TransScale(ST_SetSRID(g, 0), -lon, -lat, per_lon, per_lat) FROM frame
$$;

-- Relative moves, without the spaces that SVG does not need, keep the file small.
CREATE FUNCTION pg_temp.path(class text, g geometry) RETURNS xml LANGUAGE sql STRICT AS $$
  SELECT xmlelement(name path, xmlattributes(class, regexp_replace(ST_AsSVG(
           ST_Simplify(pg_temp.pixels(g), 0.4, true), 1, 1), '[ ;](?=[-A-Za-z])|(?<=[A-Za-z]) ', '', 'g') AS d))
$$;

-- XML cannot hold control characters, even escaped.
CREATE FUNCTION pg_temp.words(class text, x float8, y float8, content text) RETURNS xml
LANGUAGE sql AS $$
  SELECT xmlelement(name text, xmlattributes(class, round(x) AS x, round(y) AS y),
                    regexp_replace(content, '[[:cntrl:]\ufffe\uffff]', ' ', 'g'))
$$;

CREATE FUNCTION pg_temp.dot(class text, x float8, y float8, r float8, mark text DEFAULT '')
RETURNS xml LANGUAGE sql AS $$
  SELECT xmlconcat(xmlelement(name circle, xmlattributes(class, round(x) AS cx, round(y) AS cy, r)),
                   CASE WHEN mark <> '' THEN pg_temp.words('mark', x, y + 4, mark) END)
$$;

-- Everything drawn as a dot, in pixels.
CREATE TEMP TABLE markers AS
SELECT row_number() OVER (ORDER BY radius, ST_Y(p), ST_X(p)) AS id,
       class, radius, mark, label, ST_X(p) AS x, -ST_Y(p) AS y
FROM (SELECT a.geom, CASE WHEN r.rank > 0 THEN 'nearest' WHEN s.metres >= 0 THEN 'beaten' ELSE 'other' END,
             CASE WHEN r.rank > 0 OR s.metres >= 0 THEN 10 ELSE 5 END, coalesce(r.rank::text, ''),
             left(a.name, 32) || ': ' || CASE
               WHEN s.metres >= 0 THEN format('%s m straight, %s', round(s.metres),
                                              coalesce(round(s.cost) || ' m by road', 'no road'))
               ELSE round(r.cost) || ' m' END
      FROM amenities a
      LEFT JOIN routes r ON r.poi_id = a.id
      LEFT JOIN straight s ON s.poi_id = a.id
      WHERE a.amenity = :'kind' AND a.geom && (SELECT box FROM frame)
      UNION ALL SELECT geom, 'friend', 6, '', NULL FROM friends
      UNION ALL SELECT geom, 'meeting', 8, '', 'Meeting point' FROM meeting
      UNION ALL SELECT geom, 'home', 9, '', 'Home' FROM home) m (geom, class, radius, mark, label),
     pg_temp.pixels(geom) p;

-- Each label takes the place around its dot that covers least of what is drawn already.
CREATE TEMP TABLE labels (label text, box geometry);
CREATE TEMP VIEW drawn (taken) AS
SELECT box FROM labels
UNION ALL SELECT ST_Expand(ST_Point(x, y), radius) FROM markers
UNION ALL SELECT ST_Buffer(ST_Scale(pg_temp.pixels(geom), 1, -1), 2)
          FROM (SELECT geom FROM routes UNION ALL SELECT geom FROM straight
                UNION ALL SELECT line FROM straight) lines;
CREATE FUNCTION pg_temp.place_label(m markers, picture geometry) RETURNS void LANGUAGE sql AS $$
  INSERT INTO labels
  SELECT m.label, b
  FROM (SELECT 3.3 * length(m.label) + 7 AS half) size,
       (VALUES (1, 0, -1), (2, 0, 1), (3, 1, 0), (4, -1, 0), (5, 0.7, -1), (6, -0.7, -1),
               (7, 0.7, 1), (8, -0.7, 1)) side (preference, dx, dy),
       ST_Expand(ST_Point(m.x + dx * (half + 13), m.y + dy * 23), half, 10) b
  ORDER BY round(ST_Area(ST_Difference(b, picture))
                 + (SELECT sum(ST_Area(ST_Intersection(b, taken))) FROM drawn)),
           preference
  LIMIT 1
$$;
SELECT count(pg_temp.place_label(m, ST_Expand(ST_Point(0, 0), :width / 2, :height / 2))) AS placed
FROM (SELECT m FROM markers m WHERE label IS NOT NULL ORDER BY id) ordered \gset

CREATE TEMP VIEW visible_roads AS
SELECT e.geom, sign(e.cost) - sign(e.reverse_cost) AS way
FROM :edges e WHERE e.geom && (SELECT box FROM frame);

CREATE TEMP VIEW drawing (layer, element) AS
SELECT 1, pg_temp.path(CASE ST_Dimension(geom) WHEN 2 THEN 'lake' ELSE 'shore' END,
                       ST_ClipByBox2D(geom, ST_Expand(box, 0.001)))
FROM water, frame WHERE geom && box
UNION ALL
SELECT 2, pg_temp.path('road', ST_LineMerge(ST_Collect(geom))) FROM visible_roads
UNION ALL
SELECT 3, xmlelement(name g, xmlattributes(format('hsl(%s, 60%%, 72%%)',
                                                  rank() OVER (ORDER BY poi_id) * 137 % 360) AS stroke),
                     pg_temp.path('catchment', ST_Collect(geom)))
FROM catchments WHERE geom && (SELECT box FROM frame) GROUP BY poi_id
UNION ALL  -- an arrowhead on each one-way street that has room for it
SELECT 4, xmlelement(name path, xmlattributes(
         'arrow' AS class, 'M-3 3L0-3L3 3z' AS d,
         format('translate(%s %s) rotate(%s)', round(ST_X(middle)), round(-ST_Y(middle)),
                round(degrees(ST_Azimuth(middle, ST_LineInterpolatePoint(line, 0.5 + 0.02 * way)))))
           AS transform))
FROM visible_roads, pg_temp.pixels(geom) line, ST_LineInterpolatePoint(line, 0.5) middle
WHERE way <> 0 AND ST_Length(line) > 22
UNION ALL SELECT 5, pg_temp.path('detour', geom) FROM straight
UNION ALL SELECT 6, pg_temp.path('route', geom) FROM routes
UNION ALL SELECT 7, pg_temp.path('crow', line) FROM straight
UNION ALL SELECT 8, pg_temp.dot(class, x, y, radius, mark) FROM markers
UNION ALL
SELECT 9, xmlconcat(
  xmlelement(name rect, xmlattributes('plate' AS class, round(ST_XMin(box)) AS x, round(ST_YMin(box)) AS y,
                                      round(ST_XMax(box) - ST_XMin(box)) AS width, 20 AS height, 4 AS rx)),
  pg_temp.words('label', ST_X(ST_Centroid(box)), ST_YMax(box) - 6, label))
FROM labels
UNION ALL  -- the legend, in a band below the map
SELECT 10, xmlelement(name rect, xmlattributes(-:width / 2 AS x, :height / 2 AS y, :width AS width,
                                               36 AS height, 'white' AS fill))
UNION ALL
SELECT 11, xmlconcat(pg_temp.dot(class, x - :width / 2, :height / 2 + 18, 6),
                     pg_temp.words('key', x + 11 - :width / 2, :height / 2 + 22, meaning))
FROM (VALUES (18, 'nearest', 'nearest by road'), (150, 'beaten', 'nearest in a straight line'),
             (334, 'other', 'other ' || left(:'kind', 12)), (476, 'friend', 'friend'),
             (550, 'meeting', 'fairest place to meet')) key (x, class, meaning)
UNION ALL SELECT 11, pg_temp.words('credit', :width / 2 - 10, :height / 2 + 22, :'credit');

SELECT xmlelement(name svg,
  xmlattributes('http://www.w3.org/2000/svg' AS xmlns, :width AS width, :height + 36 AS height,
                format('%s %s %s %s', -:width / 2, -:height / 2, :width, :height + 36) AS "viewBox"),
  xmlelement(name title, 'Nearest by road and in a straight line: ' || :'kind'),
  xmlelement(name style, $css$
    path { fill: none; stroke-linecap: round; stroke-linejoin: round }
    circle { stroke: white; stroke-width: 2 }
    text { font: 12px "DejaVu Sans", Verdana, sans-serif; fill: #222 }
    .lake { fill: #bfdcec; fill-rule: evenodd } .shore { stroke: #bfdcec; stroke-width: 4 }
    .road { stroke: #c9c4b8; stroke-width: 2 } .catchment { stroke-width: 3.5 }
    .arrow { fill: #9a9487 }
    .route { stroke: #0b63b6; stroke-width: 4 }
    .detour { stroke: #e8803a; stroke-width: 7; opacity: .55 }
    .crow { stroke: #cf4a0c; stroke-width: 2.5; stroke-dasharray: 2 6 }
    .nearest { fill: #0b63b6 } .beaten { fill: #cf4a0c } .other { fill: #777 } .home { fill: #111 }
    .friend { fill: white; stroke: #7b3fa0; stroke-width: 3 } .meeting { fill: #7b3fa0 }
    .plate { fill: white; opacity: .88 } .label { text-anchor: middle }
    .mark { fill: white; font-weight: bold; text-anchor: middle }
    .credit { fill: #777; text-anchor: end }
  $css$),
  xmlelement(name rect, xmlattributes(-:width / 2 AS x, -:height / 2 AS y, :width AS width,
                                      :height AS height, '#f7f5ef' AS fill)),
  xmlagg(xmlconcat(E'\n'::xml, element) ORDER BY layer, element::text)) AS svg
FROM drawing WHERE element IS NOT NULL \gset

\qecho :svg
